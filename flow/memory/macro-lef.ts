import { type Geometry, layerOf, pinBits, type Size, sizeOf } from '../formats/lef.ts';
import { type Macro, macroPins } from './macro.ts';
import type { Layout } from '../pdk/manifest.ts';

/**
 * A macro's abstract: a block of the modelled area, as square as its pins allow. It blocks the
 * layers up to the vertical power stripes', has its supply pins on that layer, and its signal pins
 * along the left edge, on the highest horizontal layer below.
 */
export function macroLef(
  macro: Macro,
  areaUm2: number,
  layout: Layout,
  geometry: Geometry,
): { lef: string; size: Size } {
  const [stripe] = layout.power.stripes;
  const blocked = geometry.layers.slice(
    0,
    geometry.layers.indexOf(layerOf(geometry, stripe.layer)) + 1,
  );
  const pinLayer = blocked.findLast(({ isHorizontal }) => isHorizontal)!;
  const bits = macroPins(macro).flatMap((pin) => pinBits(pin).map((name) => ({ name, pin })));

  const site = sizeOf(geometry, layout.site);
  const leastHeight = Math.max(Math.sqrt(areaUm2), 2 * pinLayer.pitch * (bits.length + 2));
  const height = roundUp(leastHeight, site.height);
  const width = roundUp(Math.max(areaUm2 / height, 12 * stripe.width), site.width);

  const step = pinLayer.pitch * Math.floor(height / pinLayer.pitch / (bits.length + 2));
  const signals = bits.map(({ name, pin }, index) => {
    const bottom = (index + 1) * step - pinLayer.width / 2;
    const shape = rectangle(pinLayer.name, 0, bottom, 4 * pinLayer.pitch, bottom + pinLayer.width);
    return pinOf(name, `DIRECTION ${pin.direction.toUpperCase()} ; USE SIGNAL ;`, shape);
  });
  const supplies = [
    [layout.power.power_pins[0], 'POWER'],
    [layout.power.ground_pins[0], 'GROUND'],
  ].map(([name, use], index) => {
    const left = roundUp(((index + 1) * width) / 3, site.width);
    const shape = rectangle(
      stripe.layer,
      left,
      site.height,
      left + stripe.width,
      height - site.height,
    );
    return pinOf(name!, `DIRECTION INOUT ; USE ${use!} ;`, shape);
  });

  const lef = `VERSION 5.8 ;
BUSBITCHARS "[]" ;
MACRO ${macro.name}
  CLASS BLOCK ;
  ORIGIN 0 0 ;
  SYMMETRY X Y ;
  SIZE ${microns(width)} BY ${microns(height)} ;
${[...signals, ...supplies].join('\n')}
  OBS
${blocked.map(({ name }) => `    ${rectangle(name, 0, 0, width, height)}`).join('\n')}
  END
END ${macro.name}
END LIBRARY
`;
  return { lef, size: { width, height } };
}

export function roundUp(value: number, step: number): number {
  return Math.ceil(value / step - 1e-9) * step;
}

export function microns(value: number): string {
  return String(Number(value.toFixed(4)));
}

function rectangle(layer: string, ...corners: number[]): string {
  return `LAYER ${layer} ; RECT ${corners.map(microns).join(' ')} ;`;
}

function pinOf(name: string, properties: string, shape: string): string {
  return `  PIN ${name}\n    ${properties}\n    PORT ${shape} END\n  END ${name}`;
}
