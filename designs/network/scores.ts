import type { Metrics } from '../../explore/point/metrics.ts';
import type { Matrix } from './dense.ts';
import { predictedClass } from './network.ts';

/** The 95% Wilson score interval of a proportion. */
function wilsonInterval(successes: number, trials: number): [low: number, high: number] {
  const z = 1.959963984540054;
  const centre = successes + z ** 2 / 2;
  const spread = z * Math.sqrt((successes * (trials - successes)) / trials + z ** 2 / 4);
  const bound = (count: number) => count / (trials + z ** 2);
  return [
    successes === 0 ? 0 : bound(centre - spread),
    successes === trials ? 1 : bound(centre + spread),
  ];
}

/** Compares a backend's logits with the labels and with the float model's, a part at a time. */
export class Scorecard {
  private samples = 0;
  private right = 0;
  private referenceRight = 0;
  private agreeing = 0;
  private nonFinite = 0;
  private squaredError = 0;
  private squaredReference = 0;

  add(logits: Matrix, reference: Matrix, classes: readonly number[]): void {
    for (const [row, expected] of classes.entries()) {
      const [predicted, ideal] = [predictedClass(logits, row), predictedClass(reference, row)];
      this.samples++;
      if (predicted === expected) this.right++;
      if (ideal === expected) this.referenceRight++;
      if (predicted === ideal) this.agreeing++;
    }
    for (const [index, logit] of logits.values.entries()) {
      if (!Number.isFinite(logit)) this.nonFinite++;
      this.squaredError += (logit - reference.values[index]!) ** 2;
      this.squaredReference += reference.values[index]! ** 2;
    }
  }

  metrics(): Metrics {
    const [low, high] = wilsonInterval(this.right, this.samples);
    const error = Math.sqrt(this.squaredError / this.squaredReference);
    return {
      accuracy: this.right / this.samples,
      accuracy_low: low,
      accuracy_high: high,
      float_accuracy: this.referenceRight / this.samples,
      agreement: this.agreeing / this.samples,
      ...(Number.isFinite(error) && { error }),
      non_finite: this.nonFinite,
    };
  }
}
