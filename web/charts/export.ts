import type { EChartsOption } from 'echarts';
import { init } from 'echarts/core';
import { xmlCharacters } from '../../common/format.ts';
import { save } from '../lib/api.ts';
import { commonOption } from './chart.tsx';
import type { Swatch } from './legend.tsx';
import { FONT, palettes } from './palette.ts';

const [WIDTH, PLOT_HEIGHT, MARGIN, LINE_HEIGHT] = [1000, 640, 24, 18];

interface Caption {
  title: string;
  /** The picture will travel without the page, so these say all that qualifies it. */
  notes: string[];
}

/** A line break in a name must not move the rest. */
const printable = (text: string) => text.replace(/\p{Cc}/gu, ' ');

/** Saves a chart, whose option must be in the light palette, as a picture that stands alone. */
export function saveSvg(name: string, option: EChartsOption, swatches: Swatch[], caption: Caption) {
  const { text, muted, surface } = palettes.light;
  const lines = caption.notes.flatMap(
    (note) => printable(note).match(/\S.{0,150}(?=\s|$)|\S{1,150}/g) ?? [],
  );
  const height = PLOT_HEIGHT + lines.length * LINE_HEIGHT + MARGIN;
  const chart = init(null, null, { renderer: 'svg', ssr: true, width: WIDTH, height });
  const box = { top: 110, bottom: height - PLOT_HEIGHT + 24 };
  chart.setOption({
    ...commonOption,
    ...option,
    ...(option.grid && { grid: { ...box, left: MARGIN, right: MARGIN, outerBoundsMode: 'same' } }),
    ...(option.parallel && { parallel: { ...[option.parallel].flat()[0], ...box } }),
    backgroundColor: surface,
    title: [
      {
        text: printable(caption.title),
        left: MARGIN,
        top: 16,
        textStyle: { color: text, fontFamily: FONT },
      },
      {
        text: lines.join('\n'),
        left: MARGIN,
        top: PLOT_HEIGHT - 8,
        textStyle: {
          color: muted,
          fontFamily: FONT,
          fontSize: 12,
          fontWeight: 'normal',
          lineHeight: LINE_HEIGHT,
        },
      },
    ],
    legend: {
      left: MARGIN,
      top: 48,
      icon: 'circle',
      itemWidth: 10,
      formatter: printable,
      textStyle: { color: text },
      data: swatches.map(({ name: entry, colour }) => ({
        name: entry,
        itemStyle: { color: colour, opacity: 1 },
      })),
    },
  });
  save(name, xmlCharacters(chart.renderToSVGString()));
  chart.dispose();
}
