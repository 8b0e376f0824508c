// A design family in one file: ridgeline run examples/fir.yaml --designs examples/fir.ts
import { defineDesign, z } from 'ridgeline';
import { defineModule, signed, type Wire } from 'ridgeline/rtl';

const SAMPLE_BITS = 12;
const CUTOFF = 0.2;

/** A low-pass filter: the ideal response under a Hamming window, with a gain of 1 at 0 Hz. */
function lowPass(taps: number): number[] {
  const weights = Array.from({ length: taps }, (_, tap) => {
    const angle = 2 * Math.PI * CUTOFF * (tap - (taps - 1) / 2);
    const window = 0.54 - 0.46 * Math.cos((2 * Math.PI * tap) / (taps - 1));
    return window * (angle === 0 ? 1 : Math.sin(angle) / angle);
  });
  const gain = weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight) => weight / gain);
}

export default defineDesign({
  name: 'fir',
  summary: 'A low-pass FIR filter for 12-bit samples, one a cycle',

  parameters: z.object({
    taps: z.int().min(3).max(64).default(8).describe('Length of the impulse response'),
    coefficient_bits: z.int().min(4).max(18).default(8).describe('Width of a coefficient'),
    form: z
      .enum(['direct', 'transposed'])
      .default('direct')
      .describe('Whether the registers hold samples or partial sums'),
  }),

  generate({ taps, coefficient_bits: bits, form }) {
    return defineModule('fir', { x: signed(SAMPLE_BITS) }, (m, { x }) => {
      const coefficients = lowPass(taps).map((weight) =>
        m.constant(Math.round(weight * 2 ** (bits - 1)), signed(bits)),
      );
      const delayed = (name: string, value: Wire) => m.delay(name, value, { reset: 0 });

      let sample = x;
      const products = coefficients.map((coefficient, tap) => {
        if (form === 'direct' && tap > 0) sample = delayed('sample', sample);
        return sample.mul(coefficient);
      });
      const sum = products.reduceRight((later, product) =>
        product.addWrap(form === 'direct' ? later : delayed('sum', later)),
      );
      return { y: delayed('result', sum) };
    });
  },

  workload: {
    settings: z.object({
      samples: z.int().min(10).default(2000).describe('Length of the test signal, a chirp'),
    }),
    metrics: ['error'],

    run(chip, { taps, coefficient_bits: bits }, { samples }) {
      const weights = lowPass(taps);
      const signal = Array.from({ length: samples }, (_, time) =>
        Math.round(2000 * Math.sin((Math.PI * time * time) / (2 * samples))),
      );
      let [noise, power] = [0, 0];
      for (const [time, sample] of signal.entries()) {
        chip.poke('x', sample);
        chip.step();
        const result = Number(BigInt.asIntN(SAMPLE_BITS + bits, chip.peek('y'))) / 2 ** (bits - 1);
        const exact = weights.reduce(
          (sum, weight, tap) => sum + weight * (signal[time - tap] ?? 0),
          0,
        );
        noise += (result - exact) ** 2;
        power += exact ** 2;
      }
      return { error: Math.sqrt(noise / power) };
    },
  },
});
