import { createServer, request } from 'node:http';
import { chromium } from 'playwright-core';
import { expect, it, onTestFinished } from 'vitest';
import type { Page, Token } from '../../api/schemas/resources.ts';
import { listen, LOOPBACK } from '../../cli/stack/ports.ts';
import { findChromium } from '../../testing/chromium.ts';
import { startCluster } from '../../testing/cluster.ts';

const TOKEN = 'an-operator-token-of-enough-length';
const MARKUP = '<img src=x onerror=alert(1)>';
const PREFIX = '/tools/ridgeline';

/** Serves `target` below a path, and nothing else. */
async function proxyTo(target: string): Promise<string> {
  const proxy = createServer((asked, answer) => {
    const { url = '', method, headers } = asked;
    if (!url.startsWith(`${PREFIX}/`)) return void answer.writeHead(404).end();
    const passed = request(target + url.slice(PREFIX.length), { method, headers }, (reply) =>
      reply.pipe(answer.writeHead(reply.statusCode!, reply.headers)),
    );
    asked.pipe(passed.on('error', () => answer.destroy()));
  });
  onTestFinished(() => void proxy.close());
  return `http://${LOOPBACK}:${await listen(proxy)}${PREFIX}`;
}

const executablePath = findChromium();

it.skipIf(!executablePath)(
  "shows the API below a proxy's path, asks nobody else, and tries a route with the dashboard's token",
  async () => {
    const [cluster, browser] = await Promise.all([
      startCluster({ operatorToken: TOKEN }),
      chromium.launch({ executablePath, args: ['--disable-gpu'] }),
    ]);
    onTestFinished(async () => {
      await Promise.all([browser.close(), cluster.stop()]);
    });
    const authorization = `Bearer ${TOKEN}`;
    await cluster.api.request(
      'POST',
      '/v1/tokens',
      { name: MARKUP, access: 'read' },
      { authorization },
    );
    const root = await proxyTo(cluster.api.url);

    const page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
    const offences: string[] = [];
    page.on('pageerror', (error) => offences.push(error.message));
    page.on('console', (message) => {
      if (message.text().includes('Content Security Policy')) offences.push(message.text());
    });
    page.on('request', (asked) => {
      if (!asked.url().startsWith(`${root}/`)) offences.push(`asked for ${asked.url()}`);
    });

    const route = (path: string, method: string) =>
      page.locator('.nav-bar-path', { hasText: new RegExp(`${path}\\s+${method}`) });
    await page.goto(`${root}/`);
    await page.getByLabel('Token', { exact: true }).fill(TOKEN);
    await page.keyboard.press('Enter');
    await page.getByRole('link', { name: 'API', exact: true }).click();
    await route('/v1/pareto', 'GET').click();
    await route('/v1/tokens', 'GET').click();
    const [reply] = await Promise.all([
      page.waitForResponse(`${root}/v1/tokens`),
      page.getByRole('button', { name: /^(try|send)/i }).click(),
    ]);
    expect(((await reply.json()) as Page<Token>).items).toMatchObject([{ name: MARKUP }]);
    await page.getByText(MARKUP).waitFor();

    for (const path of ['/docs/', '/#/api']) {
      await page.goto(root + path);
      await page.waitForURL(`${root}/docs*`);
      await page.getByText('Clients must tolerate new fields').waitFor();
    }
    expect(offences).toEqual([]);
  },
);
