import type { SweepWarning, WarningKind } from '../../explore/sweep/warning.ts';
import type { SweepRow } from '../schema.ts';

type Columns = Pick<SweepRow, 'warnings' | 'warningKinds'>;

function warningsOf({ warnings, warningKinds }: Columns): SweepWarning[] {
  return warnings.map((text) => ({ text, kind: warningKinds[text] ?? 'note' }));
}

function columnsOf(warnings: SweepWarning[]): Columns {
  return {
    warnings: warnings.map(({ text }) => text),
    warningKinds: Object.fromEntries(warnings.map(({ text, kind }) => [text, kind])),
  };
}

export function warningsOfKind(sweep: Columns, kind: WarningKind): string[] {
  return warningsOf(sweep).flatMap((warning) => (warning.kind === kind ? warning.text : []));
}

/** The columns with one more warning. It replaces an earlier one that means the same. */
export function withWarning(sweep: Columns, added: SweepWarning | undefined): Columns {
  if (!added) return columnsOf(warningsOf(sweep));
  const differs = ({ kind, text }: SweepWarning) =>
    text !== added.text && (kind === 'note' || kind !== added.kind);
  return columnsOf([...warningsOf(sweep).filter(differs), added]);
}

export function withoutWarnings(sweep: Columns, kind: WarningKind): Columns {
  return columnsOf(warningsOf(sweep).filter((warning) => warning.kind !== kind));
}
