import type { EChartsOption, LineSeriesOption, ScatterSeriesOption } from 'echarts';
import { valueAxis } from '../charts/axis.ts';
import type { Palette } from '../charts/palette.ts';
import { type Field, intervalOf } from '../lib/fields.ts';
import { counted } from '../../common/format.ts';
import type { Band } from './colouring.ts';
import { frontSizeOf, type Row, type Scene } from './scene.ts';

interface Axis {
  field: Field;
  isLog: boolean;
}

export interface ScatterView {
  x: Axis;
  y: Axis;
  showsExcluded: boolean;
  zoomsToFront: boolean;
}

type Place = [number, number];

export function placeOf({ point }: Row, { x, y }: ScatterView): Place | undefined {
  const place = [x, y].map(({ field, isLog }) => {
    const value = field.valueIn(point);
    return typeof value === 'number' && (value > 0 || !isLog) ? value : undefined;
  });
  return place.includes(undefined) ? undefined : (place as Place);
}

/** From this many marks a series is drawn as one shape. */
const MANY = 1000;
const CROSS = 'path://M0 1L1 0L4 3L7 0L8 1L5 4L8 7L7 8L4 5L1 8L0 7L3 4Z';

export function scatterOf(scene: Scene, bands: Band[], view: ScatterView, palette: Palette) {
  const placed = (rows: Row[], test: (standing: Row['standing']) => boolean) =>
    rows.filter((row) => test(row.standing) && placeOf(row, view));
  const isCrowded = scene.ranked.length > MANY;
  const front = placed(scene.ranked, (standing) => standing === 1);

  const layers: { rows: Row[]; style: ScatterSeriesOption }[] = [
    {
      rows: view.showsExcluded
        ? placed(scene.rows, (standing) => typeof standing === 'string')
        : [],
      style: { symbol: CROSS, symbolSize: 7, itemStyle: { color: palette.muted, opacity: 0.5 } },
    },
    ...bands.map(({ rows, colour }) => ({
      rows: placed(rows, (standing) => typeof standing === 'number' && standing > 1),
      style: {
        symbolSize: isCrowded ? 4.5 : 7,
        itemStyle: { color: colour, opacity: isCrowded ? 0.25 : 0.4 },
      },
    })),
    ...bands.map(({ rows, colour, name }) => ({
      rows: placed(rows, (standing) => standing === 1),
      style: {
        name,
        z: 4,
        symbolSize: front.length > 150 ? 8 : 12,
        itemStyle: { color: colour, opacity: 1, borderColor: palette.surface, borderWidth: 1 },
      },
    })),
  ];
  const drawn = layers.flatMap(({ rows }) => rows);
  const bars = errorBars(front, view);
  const inView = [
    ...(view.zoomsToFront && front.length > 0 ? front : drawn).map((row) => placeOf(row, view)!),
    ...bars.flat(),
  ];
  const [xAxis, yAxis] = [view.x, view.y].map(({ field, isLog }, at) =>
    valueAxis(
      {
        title: axisTitle(field, isLog),
        values: inView.map((place) => place[at]!),
        isLog,
        isShare: field.isShare,
      },
      palette,
    ),
  );
  const staircase = staircaseOf(front, scene, view);
  const guide = (data: (Place | null)[], opacity: number): LineSeriesOption => ({
    type: 'line',
    data: data.map((place) => place ?? [null, null]),
    silent: true,
    symbol: 'none',
    lineStyle: { color: palette.muted, width: 1, opacity },
  });

  const option: EChartsOption = {
    grid: { top: 12, right: 20, bottom: 6, left: 12, outerBoundsMode: 'same' },
    xAxis,
    yAxis,
    series: [
      ...layers.map(({ rows, style }): ScatterSeriesOption => ({
        type: 'scatter',
        data: rows.map((row) => placeOf(row, view)!),
        large: true,
        largeThreshold: MANY,
        progressive: 0,
        ...style,
      })),
      guide(staircase, 0.8),
      guide(
        bars.flatMap((bar) => [...bar, null]),
        0.45,
      ),
    ],
  };
  const missing = (view.showsExcluded ? scene.rows : scene.ranked).length - drawn.length;
  const places = new Set(front.map((row) => placeOf(row, view)!.join())).size;
  const notes = [
    scene.objectives.length > 0 &&
      !isExact(scene, view) &&
      'The front is judged by the objectives, so on these axes some of it may look dominated.',
    places < front.length && `Some points coincide: the front has ${counted(places, 'mark')}.`,
    bars.length > 0 && 'Lines are the 95% interval of accuracy.',
    missing > 0 &&
      `Not drawn: ${counted(missing, 'point')} (${frontSizeOf(scene) - front.length} of the front) with no value on an axis, or none above zero on a log axis.`,
  ].filter((note) => note !== false);
  return { option, notes, front, rowsOfSeries: layers.map(({ rows }) => rows) };
}

function axisTitle({ title, direction }: Field, isLog: boolean): string {
  const better = direction && `${direction === 'min' ? 'lower' : 'higher'} is better`;
  return [title, isLog && 'log scale', better].filter(Boolean).join('  ·  ');
}

/** Whether the axes are just the objectives, so that the picture shows why each point has its rank. */
function isExact({ objectives }: Scene, { x, y }: ScatterView): boolean {
  return objectives.every(({ key }) => key === x.field.key || key === y.field.key);
}

/** The edge of what the front dominates. A straight line would suggest designs between the points. */
function staircaseOf(front: Row[], scene: Scene, view: ScatterView): Place[] {
  if (scene.objectives.length !== 2 || !isExact(scene, view) || scene.goals.tolerance.length > 0)
    return [];
  const sign = view.x.field.direction === 'max' ? -1 : 1;
  const places = front.map((row) => placeOf(row, view)!).sort((a, b) => sign * (a[0] - b[0]));
  return places.flatMap((place, at): Place[] =>
    at === 0 ? [place] : [[place[0], places[at - 1]![1]], place],
  );
}

function errorBars(front: Row[], view: ScatterView): Place[][] {
  const along = [view.x, view.y].findIndex(({ field }) => field.key === 'accuracy');
  if (along < 0) return [];
  return front.flatMap((row) => {
    const ends = intervalOf(row.point)?.map((end) => placeOf(row, view)!.with(along, end) as Place);
    return ends?.every((end) => end[along]! > 0) ? [ends] : [];
  });
}

/** Rings around single points, each with a word. */
export function marksOf(
  marks: { row: Row | undefined; word: string }[],
  view: ScatterView,
  palette: Palette,
): ScatterSeriesOption {
  const words = new Map<Row, string[]>();
  for (const { row, word } of marks) {
    if (row && placeOf(row, view))
      words.set(row, [...(words.get(row) ?? []), word].filter(Boolean));
  }
  return {
    id: 'marks',
    type: 'scatter',
    z: 5,
    silent: true,
    symbolSize: 20,
    itemStyle: { color: 'transparent', borderColor: palette.text, borderWidth: 1.5, opacity: 1 },
    label: {
      show: true,
      position: 'top',
      formatter: '{b}',
      color: palette.text,
      fontWeight: 'bold',
      textBorderColor: palette.surface,
      textBorderWidth: 3,
    },
    data: [...words].map(([row, texts]) => ({
      name: texts.join(', '),
      value: placeOf(row, view)!,
    })),
  };
}
