import type { ComponentChildren } from 'preact';
import { useEffect, useId } from 'preact/hooks';
import { words } from '../../common/format.ts';

interface HeadingProps {
  title: string;
  /** A link to where this page belongs. */
  parent?: { title: string; href: string };
  status?: string;
  detail?: ComponentChildren;
  /** The page's actions. */
  children?: ComponentChildren;
}

export function Heading({ title, parent, status, detail, children }: HeadingProps) {
  useEffect(() => void (document.title = `${title} · Ridgeline`), [title]);
  return (
    <div class="heading">
      <div>
        <div class="title">
          {parent && (
            <a class="parent" href={parent.href}>
              {parent.title}
            </a>
          )}
          <h1>{title}</h1>
          {status && <Status name={status} />}
        </div>
        {detail && <p class="facts">{detail}</p>}
      </div>
      <div class="actions">{children}</div>
    </div>
  );
}

interface CardProps {
  title: string;
  note?: ComponentChildren;
  actions?: ComponentChildren;
  children: ComponentChildren;
}

export function Card({ title, note, actions, children }: CardProps) {
  const id = useId();
  return (
    <section class="card" aria-labelledby={id}>
      <header>
        <h2 id={id}>{title}</h2>
        <span class="note">{note}</span>
        <div class="actions">{actions}</div>
      </header>
      {children}
    </section>
  );
}

/** A status, verdict or flag. The word carries the meaning, and the colour only repeats it. */
export function Status({ name }: { name: string }) {
  return (
    <span class="status" data-status={name}>
      {words(name)}
    </span>
  );
}

export function Facts({ facts }: { facts: readonly (readonly [string, ComponentChildren])[] }) {
  return (
    <dl class="pairs">
      {facts.map(([name, value]) => (
        <>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </>
      ))}
    </dl>
  );
}

export function Table({ head, children }: { head: string[]; children: ComponentChildren }) {
  return (
    <div class="scrolls">
      <table>
        <thead>
          <tr>
            {head.map((title) => (
              <th scope="col">{title}</th>
            ))}
          </tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </div>
  );
}
