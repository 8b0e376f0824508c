import { z } from 'zod';

/** Cell, layer and site names also go into LEF and Verilog, which have no way to quote them. */
const name = z.string().regex(/^[A-Za-z_]\w*$/, 'must be letters, digits and underscores');
const files = z.union([z.string().transform((file) => [file]), z.array(z.string()).min(1)]);
const factor = z.number().positive();
const microns = z.number().positive();

const stripe = z.strictObject({ layer: name, width: microns, pitch: microns });
const wire = z.strictObject({ ohm_per_um: factor, ff_per_um: factor });

const layoutSchema = z.strictObject({
  lef: files,
  extraction_rules: z.string().optional(),
  site: name,
  tap: z.strictObject({ cell: name, distance: microns }).optional(),
  clock_buffers: z.array(name).min(1),
  signal_layers: z.tuple([name, name]),
  pin_layers: z.strictObject({ horizontal: name, vertical: name }),
  /** The layers whose resistance and capacitance stand for wires that are not yet routed. */
  wire_layers: z.strictObject({ signal: name, clock: name }),
  /** Overrides for layers whose LEF entry gives no, or no usable, figure. */
  wires: z.record(name, wire).default({}),
  power: z.strictObject({
    /** The cells' supply pins; macros get the first of each. */
    power_pins: z.array(name).min(1),
    ground_pins: z.array(name).min(1),
    rails: z.array(z.strictObject({ layer: name, width: microns })).min(1),
    /** From the lowest layer up: a vertical set, then a horizontal one. */
    stripes: z.tuple([stripe, stripe]),
  }),
});
export type Layout = z.output<typeof layoutSchema>;

/** A process design kit, as docs/reference/pdk-manifests.md describes it. */
export const manifestSchema = z.strictObject({
  liberty: files,
  buffer: name,
  dont_use: z.array(z.string()).default([]),
  memory_scale: z
    .strictObject({ area: factor, delay: factor, energy: factor, leakage: factor })
    .optional(),
  /** In place of the library's model: a net has `ff`, and `ff_per_pin` for each pin it drives. */
  wire_load: z.strictObject({ ff: z.number().min(0), ff_per_pin: z.number().min(0) }).optional(),
  /** What a clock tree's wires and buffers switch, for each clock net, pin and macro. */
  clock_tree: z
    .strictObject({
      ff: z.number().min(0),
      ff_per_pin: factor,
      ff_per_macro: z.number().min(0).default(0),
      slew_ns: factor,
    })
    .optional(),
  layout: layoutSchema.optional(),
});
export type Manifest = z.output<typeof manifestSchema>;
