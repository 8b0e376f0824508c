import type { PointDetail } from '../../api/schemas/resources.ts';
import { download, request } from '../lib/api.ts';
import { useLoaded } from '../lib/resource.ts';
import { Action } from '../parts/action.tsx';
import { Card } from '../parts/layout.tsx';
import { Loaded } from '../parts/states.tsx';
import { attemptUrl } from './steps.tsx';

const PICTURE = /\.(svg|png|jpe?g|gif|webp)$/i;

/**
 * A picture is users' content. In an <img> it runs no script, and as a data: URL it has no origin
 * even when it is opened in a tab, where a blob: URL would have the dashboard's.
 */
async function dataUrlOf(url: string, signal: AbortSignal): Promise<string> {
  const blob = await (await request(url, { signal })).blob();
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result as string);
    reader.onerror = () => reject(new Error('The picture cannot be read.'));
    reader.readAsDataURL(blob);
  });
}

function Picture({ name, step, url }: { name: string; step: string; url: string }) {
  const picture = useLoaded(url, (signal) => dataUrlOf(url, signal));
  return (
    <Card
      title={name}
      note={`from ${step}`}
      actions={<Action run={() => download(name, url)}>Download</Action>}
    >
      <Loaded resource={picture} what="the picture">
        {(source) => <img class="picture" src={source} alt={`${name}, made by ${step}`} />}
      </Loaded>
    </Card>
  );
}

export function Pictures({ point }: { point: PointDetail }) {
  const pictures = point.attempts
    .filter(({ current }) => current)
    .flatMap((attempt) =>
      attempt.artifacts
        .filter((name) => PICTURE.test(name))
        .map((name) => ({
          name,
          step: attempt.step,
          url: attemptUrl(point, attempt, ['artifacts', name]),
        })),
    );
  return (
    <>
      {pictures.map((picture) => (
        <Picture key={picture.url} {...picture} />
      ))}
    </>
  );
}
