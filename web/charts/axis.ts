import type { XAXisComponentOption, YAXisComponentOption } from 'echarts';
import { formatTick } from '../../common/format.ts';
import type { Palette } from './palette.ts';

export function extentOf(values: readonly number[]): [number, number] {
  return [
    values.reduce((least, value) => Math.min(least, value), Infinity),
    values.reduce((most, value) => Math.max(most, value), -Infinity),
  ];
}

/** With room for the marks at the ends. */
function padded([least, most]: [number, number], isLog: boolean): [number, number] {
  if (isLog) {
    const factor = (most / least) ** 0.05;
    return factor > 1 ? [least / factor, most * factor] : [least / 2, most * 2];
  }
  const margin = 0.05 * (most - least || Math.abs(most) || 1);
  return [least - margin, most + margin];
}

/** Round values in any range. The library's own are powers of ten, and a front may span none. */
function logTicks(least: number, most: number): number[] {
  const first = Math.floor(Math.log10(least));
  const decades = Math.log10(most / least);
  const within = (ticks: number[]) =>
    ticks
      .map((tick) => Number(tick.toPrecision(12)))
      .filter((tick) => tick >= least && tick <= most);
  if (decades < 0.7) {
    const rough = (most - least) / 7;
    const unit = 10 ** Math.floor(Math.log10(rough));
    const step = unit * [1, 2, 5, 10].find((factor) => unit * factor >= rough)!;
    return within(Array.from({ length: 9 }, (_, at) => (Math.floor(least / step) + at) * step));
  }
  const leads = decades > 4 ? [1] : decades > 1.5 ? [1, 2, 5] : [1, 2, 3, 5, 7];
  const powers = Array.from({ length: Math.ceil(decades) + 2 }, (_, at) => 10 ** (first + at));
  return within(powers.flatMap((power) => leads.map((lead) => lead * power)));
}

export const tickFormat = (isShare: boolean) => (value: number) =>
  isShare ? `${formatTick(100 * value)}%` : formatTick(value);

interface AxisSettings {
  title?: string;
  /** What must be in view. */
  values: readonly number[];
  isLog?: boolean;
  isShare?: boolean;
}

export function valueAxis(
  { title, values, isLog = false, isShare = false }: AxisSettings,
  palette: Palette,
) {
  const [min, max] = padded(values.length > 0 ? extentOf(values) : [1, 1], isLog);
  const ticks = isLog
    ? { customValues: logTicks(min, max) }
    : { showMinLabel: false, showMaxLabel: false };
  return {
    type: isLog ? 'log' : 'value',
    min,
    max,
    name: title,
    nameLocation: 'middle',
    nameGap: 30,
    nameTextStyle: { color: palette.text, fontSize: 13, lineHeight: 18 },
    axisLine: { show: true, onZero: false, lineStyle: { color: palette.line } },
    axisTick: { show: false, ...ticks },
    axisLabel: {
      color: palette.muted,
      hideOverlap: true,
      formatter: tickFormat(isShare),
      ...ticks,
    },
    splitLine: { showMinLine: isLog, showMaxLine: isLog, lineStyle: { color: palette.grid } },
  } as XAXisComponentOption & YAXisComponentOption;
}
