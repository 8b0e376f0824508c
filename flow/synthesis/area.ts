import { StepFailure } from '../../explore/point/failure.ts';
import type { Metrics } from '../../explore/point/metrics.ts';
import { type Macro, type MacroFigures, macroFigures } from '../memory/macro.ts';
import type { Pdk } from '../pdk/pdk.ts';
import { checked, table } from '../plausibility.ts';

export function figuresOf(macro: Macro, pdk: Pdk): MacroFigures {
  const scale = pdk.manifest.memory_scale;
  if (scale) return macroFigures(macro, scale);
  throw new StepFailure(
    'invalid',
    `The design needs macro ${macro.name}, but PDK manifest ${pdk.name} has no memory_scale`,
  );
}

/**
 * The area metrics of a set of cells, and a report of them by type. `footprint` gives the area of
 * cells that layout adds and Liberty files need not list.
 */
export function measureArea(
  cells: { type: string }[],
  pdk: Pdk,
  macros: Macro[],
  footprint?: (type: string) => number,
): { metrics: Metrics; report: string } {
  const counts = new Map<string, number>();
  for (const { type } of cells) counts.set(type, (counts.get(type) ?? 0) + 1);

  const rows = [...counts].map(([type, count]) => {
    const macro = macros.find(({ name }) => name === type);
    const each = macro
      ? figuresOf(macro, pdk).areaUm2
      : checked(
          `The area of cell ${type}`,
          pdk.library.cells.get(type)?.areaUm2 ?? footprint?.(type),
          1e-3,
          2e3,
          'µm²',
        );
    return { type, count, area: each * count, isMacro: macro !== undefined };
  });
  rows.sort((a, b) => b.area - a.area);
  const areaOf = (some: typeof rows) =>
    Number(some.reduce((sum, row) => sum + row.area, 0).toFixed(3));

  const total = areaOf(rows);
  const metrics: Metrics = { area_um2: total, cells: cells.length };
  const inMacros = areaOf(rows.filter(({ isMacro }) => isMacro));
  if (inMacros > 0) metrics.macro_area_um2 = inMacros;

  const report = table([
    ['Cell', 'Count', 'Area, µm²', 'Share'],
    ...[...rows, { type: 'Total', count: cells.length, area: total }].map((row) => [
      row.type,
      String(row.count),
      row.area.toFixed(3),
      `${((100 * row.area) / total).toFixed(1)}%`,
    ]),
  ]);
  return { metrics, report };
}
