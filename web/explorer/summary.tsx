import { formatNumber } from '../../common/format.ts';
import { exclusionsOf, frontSizeOf, type Scene } from './scene.ts';

export function Summary({ scene }: { scene: Scene }) {
  const { front } = scene;
  const { dominated, hypervolume } = front;
  const corner = Object.entries(hypervolume?.reference ?? {}).map(
    ([metric, value]) => `${metric} ${formatNumber(value)}`,
  );
  return (
    <span class="facts" role="status">
      <strong>{formatNumber(frontSizeOf(scene))} on the front</strong>
      <span>{formatNumber(dominated)} dominated</span>
      {exclusionsOf(front).map((text) => (
        <span>{text}</span>
      ))}
      {hypervolume && (
        <span
          title={`The share that the front dominates of the box from the best values to ${corner.join(', ')}`}
        >
          hypervolume {hypervolume.normalized.toFixed(3)}
        </span>
      )}
    </span>
  );
}
