import junit, { type Builder } from 'junit-report-builder';
import { xmlCharacters } from '../../common/format.ts';
import { isHarmless } from './regression.ts';
import { headline, type Judgement } from './verdict.ts';

/** A schedule's run, or a gate, which has no `id` and gives its sweep's name as `schedule`. */
export interface Report extends Judgement {
  id?: string;
  schedule: string;
  sweep: string | null;
  baseline: string | null;
  created_at: string;
}

/** A tool's message may hold anything, and Markdown lets any punctuation be escaped. */
const markdownText = (text: string) =>
  text
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .replace(/[\\`*[\]<>|&~$@#]|(?<![a-z0-9])_|_(?![a-z0-9])/gi, '\\$&');

export function markdownReport(regression: Report): string {
  const { id, sweep, baseline, problem, checks } = regression;
  const rows = checks.flatMap(({ label, findings }) =>
    findings.map(
      ({ kind, message }) => `| ${[label, kind, message].map(markdownText).join(' | ')} |`,
    ),
  );
  const paragraphs = [
    `## ${markdownText(headline(regression))}`,
    problem && markdownText(problem),
    rows.length > 0 && ['| Point | Finding | Detail |', '| --- | --- | --- |', ...rows].join('\n'),
    `${Object.entries({ run: id, sweep, baseline })
      .flatMap(([name, value]) => (value ? `${name} \`${value}\`` : []))
      .join(', ')
      .replace(/^./, (first) => first.toUpperCase())}.`,
  ];
  return `${paragraphs.filter(Boolean).join('\n\n')}\n`;
}

/** One test case for each point, and one for the run, so that only `passed` is green. */
export function junitReport(regression: Report): string {
  const { schedule, verdict, problem, checks, created_at } = regression;
  // The package's types speak of a default export that its CommonJS build does not have.
  const builder = (junit as unknown as Builder).newBuilder();
  const suite = builder.testSuite().name(schedule).timestamp(new Date(created_at));
  const run = suite.testCase().className(schedule).name('verdict');
  if (verdict !== 'passed') run.failure(xmlCharacters(problem ?? headline(regression)), verdict);

  for (const { label, passed, findings } of checks) {
    const testCase = suite.testCase().className(schedule).name(xmlCharacters(label));
    const text = xmlCharacters(findings.map(({ message }) => message).join('\n'));
    if (!passed) testCase.failure(text, findings.find((finding) => !isHarmless(finding))?.kind);
    else if (text) testCase.standardOutput(text);
  }
  return builder.build();
}
