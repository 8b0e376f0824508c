import type { EChartsOption, LineSeriesOption } from 'echarts';
import type { History } from '../../api/schemas/regressions.ts';
import { valueAxis } from '../charts/axis.ts';
import type { Palette } from '../charts/palette.ts';
import { isSettled, type Metric } from '../lib/fields.ts';

export type Track = History['items'][number];

/** A point's values, run by run. A change can be told only from a baseline above zero. */
function valuesOf({ points, baseline }: Track, metric: Metric, isRelative: boolean) {
  const valueOf = (point: Track['baseline']) =>
    point && isSettled(point) ? (metric.valueIn(point) ?? null) : null;
  const base = valueOf(baseline);
  return points.map((point) => {
    const value = valueOf(point);
    if (!isRelative || value === null) return value;
    return base && base > 0 ? value / base - 1 : null;
  });
}

/** The day, and the time too if some day had several runs. */
function namesOfRuns({ runs }: History): string[] {
  const named = (options: Intl.DateTimeFormatOptions) =>
    runs.map(({ created_at }) =>
      new Date(created_at).toLocaleString(undefined, {
        month: 'short',
        day: 'numeric',
        ...options,
      }),
    );
  const days = named({});
  return new Set(days).size === days.length
    ? days
    : named({ hour: '2-digit', minute: '2-digit', hourCycle: 'h23' });
}

export function historyOption(
  history: History,
  metric: Metric,
  isRelative: boolean,
  palette: Palette,
): EChartsOption {
  const tracks = history.items.map((track) => valuesOf(track, metric, isRelative));
  const values = tracks.flat().filter((value) => value !== null);
  const names = namesOfRuns(history);
  return {
    grid: { top: 10, right: 24, bottom: 4, left: 12, outerBoundsMode: 'same' },
    xAxis: {
      type: 'category',
      data: history.runs.map(({ verdict }, at) =>
        verdict === 'failed' ? `${names[at]!}\nfailed` : names[at]!,
      ),
      axisLine: { onZero: false, lineStyle: { color: palette.line } },
      axisLabel: { color: palette.muted, hideOverlap: true, lineHeight: 15 },
    },
    // A change of a thousandth should not fill the chart.
    yAxis: valueAxis(
      {
        title: isRelative ? `change in ${metric.name}` : metric.title,
        values: isRelative ? [...values, -0.01, 0.01] : values,
        isShare: isRelative || metric.isShare,
      },
      palette,
    ),
    series: tracks.map((data, at): LineSeriesOption => ({
      type: 'line',
      data,
      color: palette.distinct[at],
      symbol: 'circle',
      symbolSize: 7,
      showAllSymbol: true,
      lineStyle: { width: 1.5 },
    })),
  };
}
