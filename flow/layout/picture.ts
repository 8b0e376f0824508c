import type { Component, Def, Wire } from '../formats/def.ts';
import { type Geometry, sizeOf } from '../formats/lef.ts';
import type { Library } from '../pdk/library.ts';

const cellColours = {
  logic: '#8fb3d9',
  'flip-flops': '#e8a04c',
  clock: '#d1495b',
  macros: '#7fb285',
  taps: '#9aa0a6',
};
type Kind = keyof typeof cellColours;

const layerColours = ['#1f4e9e', '#b0306a', '#13795b', '#7a4fc4', '#b26a00', '#0089a8'];

const pixels = { layout: 900, legend: 170, border: 15 };

const short = (value: number) => String(Number(value.toFixed(3)));

/** An SVG picture of a layout: cells by kind, the power grid, pins, and any wires by layer. */
export function drawLayout(def: Def, geometry: Geometry, library: Library): string {
  const { width, height } = def.die;
  const scale = pixels.layout / Math.max(width, height);
  const legend: [label: string, colour: string][] = [];
  const shapes = [
    `<rect width="${width}" height="${height}" fill="#f6f7f9" stroke="#444" stroke-width="${short(1 / scale)}"/>`,
  ];

  for (const [kind, colour] of Object.entries(cellColours)) {
    const boxes = def.components
      .filter((component) => kindOf(component, library) === kind)
      .map(({ type, at: [x, y] }) => {
        const size = sizeOf(geometry, type);
        return `M${short(x)} ${short(y)}h${short(size.width)}v${short(size.height)}h${short(-size.width)}z`;
      });
    if (boxes.length === 0) continue;
    legend.push([`${kind} (${boxes.length})`, colour]);
    shapes.push(
      `<path fill="${colour}" stroke="#fff" stroke-width="${short(width / 4000)}" d="${boxes.join('')}"/>`,
    );
  }

  shapes.push(...def.powerWires.map((wire) => strokes([wire], '#333', wire.width ?? 0, 0.15)));
  legend.push(['power grid', '#d5d6d7']);
  geometry.layers.forEach(({ name, width: wireWidth }, index) => {
    const wires = def.signalWires.filter(({ layer }) => layer === name);
    if (wires.length === 0) return;
    const colour = layerColours[index % layerColours.length]!;
    legend.push([name, colour]);
    shapes.push(strokes(wires, colour, wireWidth, 0.65));
  });
  shapes.push(
    ...def.pins.map(
      ([x, y]) => `<circle cx="${short(x)}" cy="${short(y)}" r="${short(2.5 / scale)}"/>`,
    ),
  );

  const { border } = pixels;
  const [right, bottom] = [width, height].map((side) => Math.round(side * scale) + border);
  const key = legend.map(([label, colour], row) => {
    const y = 45 + 22 * row;
    const text = label.replace(/[<&]/g, (sign) => `&#${sign.charCodeAt(0)};`);
    return `<rect y="${y}" width="14" height="14" fill="${colour}"/><text x="22" y="${y + 12}">${text}</text>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${right! + border + pixels.legend} ${bottom! + border}" font-family="sans-serif" font-size="14">
<rect width="100%" height="100%" fill="#fff"/>
<g transform="translate(${border} ${bottom!}) scale(${short(scale)} ${short(-scale)})">
${shapes.join('\n')}
</g>
<g transform="translate(${right! + border} 0)">
<text y="30">${width.toFixed(1)} × ${height.toFixed(1)} µm</text>
${key.join('\n')}
</g>
</svg>
`;
}

function kindOf({ name, type }: Component, library: Library): Kind {
  // OpenROAD names what it inserts; the names of synthesised cells start with `u_`.
  if (name.startsWith('TAP_')) return 'taps';
  if (/^(clk|delaybuf)/.test(name)) return 'clock';
  const cell = library.cells.get(type);
  if (!cell) return 'macros';
  return cell.flipFlop ? 'flip-flops' : 'logic';
}

function strokes(wires: Wire[], colour: string, width: number, opacity: number): string {
  const paths = wires.map(
    ({ points }) => `M${points.map((point) => point.map(short).join(' ')).join('L')}`,
  );
  return `<path fill="none" stroke="${colour}" stroke-width="${short(width)}" opacity="${opacity}" d="${paths.join('')}"/>`;
}
