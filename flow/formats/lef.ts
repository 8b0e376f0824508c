import { StepFailure } from '../../explore/point/failure.ts';
import { type Macro, type MacroPin, macroPins } from '../memory/macro.ts';
import type { BlockType } from '../synthesis/composition.ts';
import type { LibraryCell } from '../pdk/library.ts';

/** The names that LEF gives the bits of a pin. */
export function pinBits({ name, width }: MacroPin): string[] {
  return width === 1 ? [name] : Array.from({ length: width }, (_, bit) => `${name}[${bit}]`);
}

/**
 * OpenROAD links a netlist only against LEF. Analysis needs no geometry, so it gets these outlines,
 * and works for a PDK that has Liberty files alone.
 */
export function outlineLef(
  libraryCells: LibraryCell[],
  macros: Macro[],
  blocks: BlockType[],
): string {
  const cells = libraryCells.map(({ name, inputs, outputs }) =>
    outline(name, 'CORE', [
      ...inputs.map((pin): MacroPin => ({ name: pin, direction: 'input', width: 1 })),
      ...outputs.map((pin): MacroPin => ({ name: pin.name, direction: 'output', width: 1 })),
    ]),
  );
  cells.push(...blocks.map(({ name, pins }) => outline(name, 'CORE', pins)));
  return `VERSION 5.8 ;
BUSBITCHARS "[]" ;
UNITS
  DATABASE MICRONS 1000 ;
END UNITS
LAYER metal
  TYPE ROUTING ; DIRECTION HORIZONTAL ; PITCH 1 ; WIDTH 0.5 ;
END metal
${cells.join('')}${macros.map((macro) => outline(macro.name, 'BLOCK', macroPins(macro))).join('')}
END LIBRARY
`;
}

function outline(name: string, kind: string, pins: MacroPin[]): string {
  const declarations = pins.flatMap((pin) =>
    pinBits(pin).map(
      (bit) => `  PIN ${bit} DIRECTION ${pin.direction.toUpperCase()} ; END ${bit}\n`,
    ),
  );
  // The linker drops a flip-flop's outputs unless its LEF has two more pins, as real ones do.
  for (const use of ['POWER', 'GROUND']) {
    declarations.push(`  PIN ${use}_PIN DIRECTION INOUT ; USE ${use} ; END ${use}_PIN\n`);
  }
  return `MACRO ${name}\n  CLASS ${kind} ; SIZE 1 BY 1 ;\n${declarations.join('')}END ${name}\n`;
}

export interface Size {
  width: number;
  height: number;
}

interface RoutingLayer {
  name: string;
  isHorizontal: boolean;
  pitch: number;
  width: number;
  hasParasitics: boolean;
}

/** What floorplans and pictures need of a set of LEF files, in µm. */
export interface Geometry {
  /** Of sites and cells. */
  sizes: Map<string, Size>;
  /** From the lowest up. */
  layers: RoutingLayer[];
}

export function readGeometry(lefs: string[]): Geometry {
  const geometry: Geometry = { sizes: new Map(), layers: [] };
  // Quoted properties hold statements of their own.
  const text = lefs.join('\n').replace(/#.*|"[^"]*"/g, '');
  const definitions = /^\s*(LAYER|SITE|MACRO)\s+(\S+)\s(?!\s*;)([^]*?)\bEND\s+\2(?!\S)/gm;
  const body = text.replace(/\bPROPERTYDEFINITIONS\b[^]*?\bEND PROPERTYDEFINITIONS/g, '');
  for (const [, kind, name = '', statements = ''] of body.matchAll(definitions)) {
    const value = (keyword: string) =>
      new RegExp(`(?:^|;)\\s*${keyword}\\s+([^;]*?)\\s*;`).exec(statements)?.[1]?.split(/\s+/) ??
      [];
    if (kind !== 'LAYER') {
      const [width, , height] = value('SIZE').map(Number);
      if (width && height) geometry.sizes.set(name, { width, height });
    } else if (value('TYPE')[0] === 'ROUTING') {
      const isHorizontal = value('DIRECTION')[0] === 'HORIZONTAL';
      const pitch = Number(value('PITCH').at(isHorizontal ? -1 : 0));
      geometry.layers.push({
        name,
        isHorizontal,
        pitch,
        width: Number(value('WIDTH')[0]),
        hasParasitics: value('RESISTANCE').length > 0 && value('CAPACITANCE').length > 0,
      });
    }
  }
  return geometry;
}

export function sizeOf({ sizes }: Geometry, name: string): Size {
  const size = sizes.get(name);
  if (!size) throw new StepFailure('invalid', `The PDK's LEF files give no size for ${name}`);
  return size;
}

export function layerOf({ layers }: Geometry, name: string): RoutingLayer {
  const layer = layers.find((candidate) => candidate.name === name);
  if (layer) return layer;
  const names = layers.map((other) => other.name).join(', ');
  throw new StepFailure('invalid', `${name} is not among the PDK's routing layers (${names})`);
}
