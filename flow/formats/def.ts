import { StepFailure } from '../../explore/point/failure.ts';
import type { Size } from './lef.ts';

type Point = [x: number, y: number];

export interface Component {
  name: string;
  type: string;
  /** Its lower left corner. */
  at: Point;
}

export interface Wire {
  layer: string;
  points: Point[];
  /** Given for power wires; others have their layer's width. */
  width?: number;
}

/** The shapes of a layout, in µm. */
export interface Def {
  die: Size;
  components: Component[];
  pins: Point[];
  powerWires: Wire[];
  signalWires: Wire[];
}

/** Reads the DEF that OpenROAD writes. */
export function parseDef(text: string): Def {
  const perMicron = Number(/^UNITS DISTANCE MICRONS (\d+)/m.exec(text)?.[1]);
  const die = /^DIEAREA \( 0 0 \) \( (\d+) (\d+) \)/m.exec(text);
  if (!die || !perMicron || !text.includes('\nEND DESIGN')) {
    throw new StepFailure('tool', 'The DEF file is incomplete');
  }
  const microns = (units: string | undefined) => Number(units) / perMicron;
  const section = (name: string) =>
    text.slice(text.indexOf(`\n${name} `), Math.max(0, text.indexOf(`\nEND ${name}`)));

  /** A star repeats the previous point's coordinate. */
  function pointsOf(path: string): Point[] {
    let last: Point = [0, 0];
    const corners = path.replace(/RECT \([^)]*\)/g, '').matchAll(/\( (\S+) (\S+)/g);
    return Array.from(corners, ([, x, y]) => {
      last = [x === '*' ? last[0] : microns(x), y === '*' ? last[1] : microns(y)];
      return last;
    });
  }

  const wiresOf = (name: string): Wire[] =>
    Array.from(
      section(name).matchAll(/(?:ROUTED|NEW) (\S+) (\d+)?(.*)/g),
      ([, layer, width, path]) => ({
        layer: layer!,
        points: pointsOf(path!),
        ...(width !== undefined && { width: microns(width) }),
      }),
    ).filter(({ points }) => points.length > 1);

  const placed = /- (\S+) (\S+)(?![^;]*SPECIAL)[^;]*?(?:PLACED|FIXED) \( (-?\d+) (-?\d+) \)/g;
  const placements = (name: string) =>
    Array.from(section(name).matchAll(placed), ([, instance, type, x, y]): Component => ({
      name: instance!,
      type: type!,
      at: [microns(x), microns(y)],
    }));

  return {
    die: { width: microns(die[1]), height: microns(die[2]) },
    components: placements('COMPONENTS'),
    pins: placements('PINS').map(({ at }) => at),
    powerWires: wiresOf('SPECIALNETS'),
    signalWires: wiresOf('NETS'),
  };
}
