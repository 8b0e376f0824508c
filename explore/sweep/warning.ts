/**
 * What is done with a sweep's warning, whatever its wording:
 * - `note`: nothing;
 * - `outdated_figures`: its fronts repeat it;
 * - `cut_short`: a rerun withdraws it.
 */
export type WarningKind = 'note' | 'outdated_figures' | 'cut_short';

export interface SweepWarning {
  kind: WarningKind;
  text: string;
}

export const outdatedFigures: SweepWarning = {
  kind: 'outdated_figures',
  text:
    'The code, tools or files changed after some of these figures were measured, so points may not ' +
    'compare. Submit the sweep again: only the steps that changed are computed anew.',
};

export function cutShort(cause: string): SweepWarning {
  return { kind: 'cut_short', text: `${cause} A rerun finishes the sweep.` };
}

export function note(text: string | undefined): SweepWarning | undefined {
  return text === undefined ? undefined : { kind: 'note', text };
}
