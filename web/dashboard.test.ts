import { readFile } from 'node:fs/promises';
import { type Browser, chromium, type Locator, type Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import type { History, Regression } from '../api/schemas/regressions.ts';
import type { FrontResource } from '../api/schemas/fronts.ts';
import { storePoints, storeSweep } from '../bench/pareto-points.ts';
import { StepFailure } from '../explore/point/failure.ts';
import { findChromium } from '../testing/chromium.ts';
import { type Cluster, patiently, startCluster, TestClient } from '../testing/cluster.ts';
import { ScriptedSteps } from '../testing/scripted-steps.ts';

const TOKEN = 'an-operator-token-of-enough-length';
const MARKUP = '<img src=x onerror=alert(1)> "&amp;" {a|b}';
const PICTURE = `<svg xmlns="http://www.w3.org/2000/svg" width="300" height="80">
  <script>alert(1)</script><circle cx="40" cy="40" r="30"/></svg>`;

const onFront: unknown = expect.stringMatching(/^front/);

class Operator extends TestClient {
  override request(method: string, path: string, body?: unknown) {
    return super.request(method, path, body, { authorization: `Bearer ${TOKEN}` });
  }
}

const executablePath = findChromium();

// One visit, in order: each test goes on from where the one before it stopped.
describe.skipIf(!executablePath)('the dashboard', () => {
  const scripted = new ScriptedSteps();
  let cluster: Cluster;
  let api: TestClient;
  let browser: Browser;
  let page: Page;
  let sweepId: string;
  let release = () => {};
  /** What no journey may cause. */
  const offences: string[] = [];

  beforeAll(async () => {
    [cluster, browser] = await Promise.all([
      startCluster({ operatorToken: TOKEN }),
      chromium.launch({ executablePath, args: ['--disable-gpu'] }),
    ]);
    api = new Operator(cluster.api.url);
    // One slot is for the step that a test holds, whatever the number of cores.
    await cluster.addWorker({ steps: scripted.steps, slots: 2 });
    page = await browser.newPage({
      viewport: { width: 1400, height: 900 },
      reducedMotion: 'reduce',
    });
    page.setDefaultTimeout(patiently.timeout);
    page.on('pageerror', (error) => offences.push(error.message));
    page.on('console', (message) => {
      if (/Content Security Policy|Trusted/.test(message.text())) offences.push(message.text());
    });
    page.on('dialog', (dialog) => {
      if (dialog.type() !== 'confirm') offences.push(`a script ran: ${dialog.message()}`);
      void dialog.accept();
    });
    page.on('request', (request) => {
      const url = request.url();
      const isOwn = url.startsWith(`${api.url}/`) || url.startsWith('data:');
      if (!isOwn || url.includes(TOKEN)) offences.push(`asked for ${url}`);
    });
  });
  afterAll(async () => {
    release();
    await Promise.all([browser.close(), cluster.stop()]);
  });
  afterEach(() => expect(offences.splice(0)).toEqual([]));

  const visit = (path: string) => page.goto(`${api.url}/#/${path}`);
  const see = (text: string | RegExp) => page.getByText(text).first().waitFor();
  const button = (name: string | RegExp) => page.getByRole('button', { name }).first();
  const field = (name: string) => page.getByLabel(name, { exact: true });
  const card = (name: string | RegExp) => page.getByRole('region', { name });
  const column = (index: number) => page.locator(`[role=grid] td:nth-child(${index})`);
  const expectTexts = (cells: Locator) => expect.poll(() => cells.allTextContents(), patiently);
  async function enter(input: Locator, text: string) {
    await input.fill(text);
    await input.press('Enter');
  }
  async function downloadOf(trigger: Locator): Promise<string> {
    const [download] = await Promise.all([page.waitForEvent('download'), trigger.click()]);
    return readFile(await download.path(), 'utf8');
  }

  it('asks for a token, and is empty at first', async () => {
    const response = await page.goto(api.url);
    expect(response?.headers()['content-security-policy']).toContain("default-src 'none'");
    await enter(field('Token'), 'a-wrong-one');
    await see('That token is not valid.');
    await enter(field('Token'), TOKEN);
    await see('No sweeps yet');
  });

  it("counts the form's points, names a faulty field, and follows the sweep live", async () => {
    const held = new Promise<void>((resolve) => (release = resolve));
    scripted.script = async ({ step, size, context }) => {
      if (step === 'simulate') {
        const accuracy = 0.9 + size / 1000;
        const interval = { accuracy_low: accuracy - 0.01, accuracy_high: accuracy + 0.01 };
        // Size 6 is larger than size 4, and less exact.
        return {
          metrics: { error: size === 6 ? 0.3 : 1 / size, cycles: 6000, accuracy, ...interval },
        };
      }
      if (step !== 'synthesize' || size !== 8) return undefined;
      if (scripted.count(step, size) > 1) {
        return { artifacts: { 'layout.svg': await context.artifacts.put(PICTURE) } };
      }
      context.log(`mapping ${MARKUP}\n`);
      await held;
      context.log('giving up\n');
      throw new StepFailure('timeout', MARKUP);
    };

    await page.getByRole('link', { name: 'New sweep' }).click();
    await field('name of the sweep').fill(MARKUP);
    await field('size').fill('2, 400');
    await page.locator('#parameters\\.size[aria-invalid=true]').waitFor();
    expect(await button('Submit sweep').isDisabled()).toBe(true);
    await field('size').fill('2..8 step 2');
    const lmul = page.getByRole('group', { name: 'multiplier' }).getByLabel('lmul');
    await lmul.check();
    await see('8 points');
    await field('surrogate').check();
    await field('budget').fill('3');
    await see('of 8 combinations');
    await field('grid').check();
    await lmul.uncheck();
    await see('4 points');
    await button('Submit sweep').click();

    await page.getByRole('heading', { name: MARKUP }).waitFor();
    sweepId = page.url().split('/').at(-1)!;
    await see('3 succeeded, 1 running');
    await expectTexts(column(2)).toEqual([onFront, onFront, 'rank 2', 'running']);
    await page.getByRole('row', { name: 'running' }).getByRole('link').click();
    await expectTexts(page.getByRole('log')).toEqual([`mapping ${MARKUP}\n`]);
    release();
    await see('giving up');
    await see(`timeout: ${MARKUP}`);
  });

  it('reruns a failed point, and shows its pictures and files', async () => {
    await field('Timeout (s)').fill('77');
    await button('Rerun').click();
    const picture = page.getByRole('img', { name: 'layout.svg' });
    await expect
      .poll(() => picture.evaluate((image: HTMLImageElement) => image.naturalWidth), patiently)
      .toBe(300);
    expect(
      scripted.calls.findLast(({ step }) => step === 'synthesize')?.context.limits,
    ).toMatchObject({ timeout_s: 77 });
    await see('90.80% (89.80–91.80)');
    await button(/^synthesize/).click();
    expect(await downloadOf(button('layout.svg'))).toBe(PICTURE);
    await field('Attempt').selectOption('1');
    await see('giving up');
    await api.finished(sweepId);
  });

  it('explores the front, and its address brings the same view back', async () => {
    await visit(`sweeps/${sweepId}`);
    await expectTexts(column(3)).toEqual(['8', '4', '2', '6']);
    await field('X axis').selectOption('accuracy');
    await field('log Y').check();
    await enter(field('Constraints'), 'area_um2 < 700');
    await page.reload();
    await expectTexts(column(2)).toEqual([onFront, onFront, 'rank 2', 'filtered out']);
    expect(await field('X axis').inputValue()).toBe('accuracy');
    expect(await field('log Y').isChecked()).toBe(true);

    const picture = await downloadOf(button('Export SVG'));
    expect(picture).toContain('&lt;img src=x');
    expect(picture).toContain('where area_um2 &lt; 700');
    expect(picture).toContain('95% interval');
    expect(picture).toContain('power method: default');

    await enter(field('Constraints'), 'acuracy > 1');
    await page.getByRole('alert').getByText('acuracy').waitFor();
    await button('Remove acuracy').click();
    await enter(field('Constraints'), 'accuracy >= 0.99');
    await see('accuracy >= 0.99 (it has 0.906');
    await button('Reset').click();
    await see('3 on the front');
  });

  it('turns a range on a parallel axis into constraints', async () => {
    const chart = card('Parallel coordinates').getByRole('img');
    await chart.locator('canvas').first().waitFor();
    await chart.scrollIntoViewIfNeeded();
    const { x, y, height } = (await chart.boundingBox())!;
    // The lower half of the first axis, which has the sizes 2, 4, 6 and 8.
    await page.mouse.move(x + 56, y + height - 25);
    await page.mouse.down();
    await page.mouse.move(x + 56, y + height / 2 + 30, { steps: 3 });
    await page.mouse.up();
    await button('Make the ranges constraints').click();
    await see('parameters.size <= 4');
    await see('2 filtered out');
    await button('Reset').click();
    await see('3 on the front');
  });

  it('works by keyboard, up to comparing two points', async () => {
    const press = async (...keys: string[]) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await field('zoom to front').focus();
    await press('Tab', 'Home');
    await card(/^Point \w+$/)
      .getByText('90.20%')
      .waitFor();
    await press('Space');
    await page.getByRole('grid').focus();
    await press('ArrowDown', 'Space');
    await page.getByRole('link', { name: 'Compare A and B' }).press('Enter');

    const row = (name: string) => card('Figures').getByRole('row', { name }).getByRole('cell');
    await expectTexts(row('area (µm²)')).toEqual(['200', '400', '+100.0%', 'worse']);
    await expectTexts(row('accuracy')).toContain('the intervals overlap');
  });

  it("shows a schedule's verdicts, and its metrics across runs", async () => {
    const sweep = {
      design: 'systolic',
      parameters: { size: [2, 4] },
      workload: { samples: 5 },
      flow: { depth: 'none' },
    };
    scripted.reset();
    const baseline = (await api.run(sweep)).id;
    await api.post('/v1/schedules', { name: 'nightly', cron: '0 2 1 1 *', sweep, baseline });
    await visit('schedules');
    await button('Run now').click();
    await see('passed');
    scripted.script = ({ step, size }) =>
      step === 'simulate' && size === 4 ? { metrics: { error: 0.75 } } : undefined;
    await page.getByRole('link', { name: 'nightly' }).click();
    await button('Run now').click();
    await see('1 of 2 points regressed');
    await expectTexts(page.getByRole('row', { name: 'size=4' }).getByRole('cell')).toEqual([
      ' size=4',
      '0.2500',
      '0.7500 ',
    ]);

    const history = await api.get<History>('/v1/schedules/nightly/history?label=size=4');
    expect(history.runs.map(({ verdict }: Regression) => verdict)).toEqual(['passed', 'failed']);
    expect(history.items.map(({ points }) => points.map((point) => point?.metrics.error))).toEqual([
      [0.25, 0.75],
    ]);

    await visit(`regressions/${history.runs[1]!.id}`);
    await see('error went from 0.25 to 0.75');
    await button('Accept as baseline').click();
    await see('This is the baseline');
  });

  it('keeps apart points that do not compare, unless told to mix them', async () => {
    await visit('designs/systolic?objectives=error');
    await see('1 on the front');
    expect(await field('Group').locator('option').count()).toBe(3);
    await field('Group').selectOption('mix');
    await see('This front mixes workloads');
  });

  it('says when something is missing, or the server is out of reach', async () => {
    await visit(`points/${sweepId}`);
    await see(`There is no point ${sweepId}`);
    await page.context().setOffline(true);
    await visit('sweeps');
    await see('The server cannot be reached.');
    // The page also retries by itself, which may remove the button before a click finds it.
    await button('Try again').focus();
    await page.context().setOffline(false);
    await page.keyboard.press('Enter');
    await see(MARKUP);
  });

  it('lets a reader look, and says what a change needs', async () => {
    const { token } = await api.post<{ token: string }>('/v1/tokens', {
      name: 'reader',
      access: 'read',
    });
    await button('Token').click();
    await enter(field('Token'), token);
    await visit('schedules');
    await button('Pause').click();
    await see('This needs write access');
  });

  it('holds 10,000 points in a small document', async () => {
    const id = await storeSweep(cluster.db);
    await storePoints(cluster.db, id, 0, 10_000);
    await visit(`sweeps/${id}?columns=parameters.batch`);
    const { items, knee } = await api.get<FrontResource>(`/v1/pareto?sweep=${id}`);
    await see(`${items.length} on the front`);
    await see(`Point ${knee!.slice(0, 8)}`);
    await see('10,000 rows');
    await page.getByRole('columnheader', { name: 'batch' }).getByRole('button').click();
    await page.getByRole('grid').press('End');
    await expectTexts(page.locator('[aria-rowindex="10001"] td:nth-child(3)')).toEqual(['5000']);
    expect(await page.locator('*').count()).toBeLessThan(1000);
  });
});
