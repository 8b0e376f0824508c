import { LineChart, ScatterChart } from 'echarts/charts';
import { GridComponent, LegendComponent, TitleComponent } from 'echarts/components';
import { init, use } from 'echarts/core';
import { LabelLayout } from 'echarts/features';
import { SVGRenderer } from 'echarts/renderers';
import type { FrontResource } from '../../api/schemas/fronts.ts';
import { xmlCharacters } from '../../common/format.ts';
import { extentOf } from '../../explore/pareto/costs.ts';
import { metricCatalogue, type MetricName } from '../../explore/point/metrics.ts';
import { valueAt } from '../../explore/sweep/settings.ts';
import { shortId } from '../client/lookup.ts';
import { settingCell, printable } from './table.ts';
import { differingSettings, frontHeading } from './points.ts';

use([
  LineChart,
  ScatterChart,
  GridComponent,
  LegendComponent,
  TitleComponent,
  LabelLayout,
  SVGRenderer,
]);

type Item = FrontResource['items'][number];

interface Axis {
  name: string;
  of: (item: Item) => number;
  isMaximised: boolean;
}

/** In pixels. A panel's size includes the margins around its grid. */
const HEADER = 96;
const MARGIN = { left: 88, right: 32, top: 12, bottom: 56 };
const KEY_LINE = 18;

const MOST_NUMBERED = 24;
const MOST_PANELS_IN_ROW = 3;
/** An axis is logarithmic if its largest value is this many times its least. */
const WIDE_RATIO = 100;

const colours = { front: '#0072b2', knee: '#d55e00', dominated: '#b4bac2', text: '#222' };

/** Draws an answer's points as SVG, in a panel for each pair of objectives. */
export function plotFront(
  answer: FrontResource,
  { title, conditions }: { title: string; conditions: string[] },
): string {
  const { items, knee } = answer;
  const front = items.filter(({ rank }) => rank === 1);
  const dominated = items.filter(({ rank }) => rank > 1);
  const numbered = front.length <= MOST_NUMBERED ? front : front.filter(({ id }) => id === knee);
  const key = keyOf(numbered, items);

  const pairs = pairsOf(answer);
  const across = Math.min(pairs.length, MOST_PANELS_IN_ROW);
  const panel = pairs.length === 1 ? { width: 800, height: 480 } : { width: 440, height: 380 };
  const width = across * panel.width;
  const keyTop = HEADER + Math.ceil(pairs.length / across) * panel.height + 8;
  const height = keyTop + key.length * KEY_LINE + 16;

  const chart = init(null, null, { renderer: 'svg', ssr: true, width, height });
  const fitted = { width: width - 48, overflow: 'truncate', color: colours.text };
  chart.setOption({
    animation: false,
    backgroundColor: '#fff',
    textStyle: { fontFamily: 'sans-serif' },
    title: [
      {
        text: printable(title),
        subtext: `${printable(frontHeading(answer, conditions))}\n${tally(answer, front.length)}`,
        left: 20,
        top: 12,
        textStyle: { ...fitted, width: width - 340 },
        subtextStyle: { ...fitted, lineHeight: KEY_LINE },
      },
      {
        text: key.join('\n'),
        left: 20,
        top: keyTop,
        textStyle: { ...fitted, fontSize: 12, fontWeight: 'normal', lineHeight: KEY_LINE },
      },
    ],
    legend: {
      itemWidth: 12,
      itemHeight: 12,
      top: 16,
      right: 24,
      data: ['front', 'knee', 'dominated'],
    },
    grid: pairs.map((_, at) => ({
      left: (at % across) * panel.width + MARGIN.left,
      top: HEADER + Math.floor(at / across) * panel.height + MARGIN.top,
      width: panel.width - MARGIN.left - MARGIN.right,
      height: panel.height - MARGIN.top - MARGIN.bottom,
    })),
    xAxis: pairs.map(([x], gridIndex) => ({ ...axisOption(x, items), gridIndex, nameGap: 30 })),
    yAxis: pairs.map(([, y], gridIndex) => ({ ...axisOption(y, items), gridIndex, nameGap: 62 })),
    series: pairs.flatMap(([x, y], at) => {
      const on = { xAxisIndex: at, yAxisIndex: at, silent: true, progressive: 0 };
      const placeOf = (item: Item) => [x.of(item), y.of(item)];
      const dots = (name: 'front' | 'knee' | 'dominated', shown: Item[], symbolSize: number) => ({
        ...on,
        type: 'scatter',
        name,
        symbolSize,
        itemStyle: { color: colours[name], opacity: 1 },
        data: shown.map(placeOf),
      });
      const kneeItems = front.filter(({ id }) => id === knee);
      return [
        dots('dominated', dominated, dominated.length > 500 ? 4 : 7),
        // Only with two objectives is the front a staircase in the plane that is drawn.
        ...(answer.objectives.length === 2 ? [{ ...on, ...staircase(front.map(placeOf)) }] : []),
        dots('front', front, front.length > 200 ? 5 : 9),
        { ...dots('knee', kneeItems, 15), symbol: 'diamond' },
        { ...on, ...numbers(numbered.map(placeOf)) },
      ];
    }),
  });
  const svg = xmlCharacters(chart.renderToSVGString());
  chart.dispose();
  return `${svg}\n`;
}

/** Every pair of up to four objectives. Of more, the first against each other one. */
function pairsOf({ objectives }: FrontResource): [Axis, Axis][] {
  const axes = objectives.map(({ metric, direction }): Axis => {
    const { unit } = metricCatalogue[metric as MetricName];
    return {
      name: unit && unit !== metric ? `${metric} (${unit})` : metric,
      of: ({ metrics }) => metrics[metric as MetricName]!,
      isMaximised: direction === 'max',
    };
  });
  if (axes.length === 1) {
    return [[axes[0]!, { name: 'rank', of: ({ rank }) => rank, isMaximised: false }]];
  }
  return axes
    .slice(0, axes.length > 4 ? 1 : undefined)
    .flatMap((x, at) => axes.slice(at + 1).map((y): [Axis, Axis] => [x, y]));
}

function axisOption({ name, of, isMaximised }: Axis, items: Item[]) {
  const {
    best: [least = 0],
    worst: [largest = 0],
  } = extentOf(items.length > 0 ? items.map((item) => [of(item)]) : [[0]]);
  const isLogarithmic = least > 0 && largest / least >= WIDE_RATIO;
  const remarks = [isLogarithmic && 'log scale', isMaximised && 'more is better'].filter(Boolean);
  return {
    type: isLogarithmic ? 'log' : 'value',
    scale: true,
    ...(name === 'rank' && { minInterval: 1 }),
    name: [name, ...remarks].join(', '),
    nameLocation: 'middle',
    nameTextStyle: { color: colours.text },
    axisLine: { onZero: false },
    axisLabel: { hideOverlap: true, formatter: tickOf },
  };
}

function tickOf(value: number): string {
  const tick = Number(value.toPrecision(10));
  const isPlain = tick === 0 || (Math.abs(tick) >= 1e-4 && Math.abs(tick) < 1e7);
  return isPlain
    ? tick.toLocaleString('en-US', { maximumFractionDigits: 10 })
    : tick.toExponential();
}

/** The edge of what the front dominates. Its points come best first by the x axis. */
function staircase(data: number[][]) {
  const lineStyle = { color: colours.front, width: 1 };
  return { type: 'line', step: 'end', showSymbol: false, z: 1, lineStyle, data };
}

/** Labels places with their numbers in the key. Points at one place share a label. */
function numbers(places: number[][]) {
  const labels = new Map<string, { value: number[]; name: string }>();
  places.forEach((value, at) => {
    const earlier = labels.get(value.join());
    labels.set(value.join(), { value, name: `${earlier ? `${earlier.name},` : ''}${at + 1}` });
  });
  return {
    type: 'scatter',
    symbolSize: 9,
    itemStyle: { color: 'transparent', opacity: 1 },
    label: { show: true, position: 'top', formatter: '{b}', color: colours.text, fontSize: 11 },
    labelLayout: { hideOverlap: true },
    data: [...labels.values()],
  };
}

function keyOf(numbered: Item[], all: Item[]): string[] {
  const paths = differingSettings(all);
  return numbered.map((item, at) => {
    const settings = paths.map(
      (path) => `${path.slice(path.indexOf('.') + 1)}=${settingCell(valueAt(item, path))}`,
    );
    return printable(`${at + 1}: ${[...settings, `point ${shortId(item.id)}`].join(', ')}`);
  });
}

function tally({ items, dominated, excluded }: FrontResource, onFront: number): string {
  const undrawn = onFront + dominated - items.length;
  const others = Object.values(excluded).reduce((sum, count) => sum + count);
  const rest = `${dominated} dominated${undrawn > 0 ? ` (${undrawn} not drawn)` : ''}`;
  return `${onFront} on the front, ${rest}, ${others} excluded`;
}
