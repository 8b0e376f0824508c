import { useEffect, useErrorBoundary, useRef } from 'preact/hooks';
import { DesignPage } from './explorer/design-page.tsx';
import { NewSweepPage } from './form/new-sweep-page.tsx';
import { href, place } from './lib/place.ts';
import { useStore } from './lib/store.ts';
import { theme, toggleTheme } from './lib/theme.ts';
import { askForToken, token } from './lib/token.ts';
import { Empty, Failure } from './parts/states.tsx';
import { TokenDialog } from './parts/token-dialog.tsx';
import { ComparePage } from './point/compare-page.tsx';
import { PointPage } from './point/point-page.tsx';
import { RunPage } from './schedules/run-page.tsx';
import { SchedulePage } from './schedules/schedule-page.tsx';
import { SchedulesPage } from './schedules/schedules-page.tsx';
import { SweepPage } from './sweeps/sweep-page.tsx';
import { SweepsPage } from './sweeps/sweeps-page.tsx';

const sections = [
  { title: 'Sweeps', path: ['sweeps'], covers: ['sweeps', 'points', 'compare'] },
  { title: 'New sweep', path: ['new'], covers: ['new'] },
  { title: 'Designs', path: ['designs'], covers: ['designs'] },
  { title: 'Schedules', path: ['schedules'], covers: ['schedules', 'regressions'] },
];

function pageAt([section = 'sweeps', name, other]: string[]) {
  if (section === 'sweeps') return name ? <SweepPage id={name} /> : <SweepsPage />;
  if (section === 'new') return <NewSweepPage />;
  if (section === 'designs') return <DesignPage name={name} />;
  if (section === 'points' && name) return <PointPage id={name} />;
  if (section === 'compare' && name && other) return <ComparePage ids={[name, other]} />;
  if (section === 'schedules') return name ? <SchedulePage name={name} /> : <SchedulesPage />;
  if (section === 'regressions' && name) return <RunPage id={name} />;
  // Links to the reference of release 0.1.0 lead here.
  if (section === 'api') {
    location.replace('docs');
    return null;
  }
  return (
    <Empty title="There is no such page">
      <a href={href(['sweeps'])}>See the sweeps</a>
    </Empty>
  );
}

function Page({ path }: { path: string[] }) {
  const [error, retry] = useErrorBoundary() as [Error | undefined, () => void];
  return error ? <Failure error={error} retry={retry} /> : pageAt(path);
}

export function App() {
  const { path } = useStore(place);
  const hasToken = useStore(token) !== null;
  const otherTheme = useStore(theme) === 'dark' ? 'light' : 'dark';
  const main = useRef<HTMLElement>(null);
  const address = href(path);
  const shown = useRef(address);
  useEffect(() => {
    if (shown.current === address) return;
    shown.current = address;
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [address]);

  return (
    <>
      <button class="skip" onClick={() => main.current?.focus()}>
        Skip to content
      </button>
      <header class="masthead">
        <a class="brand" href={href(['sweeps'])}>
          <img src="assets/icon.svg" alt="" width={24} height={24} />
          Ridgeline
        </a>
        <nav aria-label="Sections">
          {sections.map(({ title, path: target, covers }) => (
            <a href={href(target)} aria-current={covers.includes(path[0] ?? 'sweeps') && 'page'}>
              {title}
            </a>
          ))}
          <a href="docs">API</a>
        </nav>
        {hasToken && (
          <button class="quiet" onClick={() => askForToken()}>
            Token
          </button>
        )}
        <button class="quiet" onClick={toggleTheme}>
          Use {otherTheme} theme
        </button>
      </header>
      <main ref={main} tabIndex={-1}>
        <Page key={address} path={path} />
      </main>
      <TokenDialog />
    </>
  );
}
