export const code = (text: string) => `\`${text}\``;

/** Text from the sources, where `<`, `*` and `|` stand for themselves. */
export function plain(text: string): string {
  return text
    .replace(/\s*\n\s*/g, ' ')
    .replace(/`[^`]*`|[<*]/g, (found) => (found.length > 1 ? found : `\\${found}`))
    .replaceAll('|', '\\|');
}

/** Cells are not padded, so that a changed row changes one line. */
export function table(titles: string[], rows: string[][]): string {
  return [titles, titles.map(() => '---'), ...rows]
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n');
}

export const fenced = (language: string, text: string) =>
  `\`\`\`${language}\n${text.trimEnd()}\n\`\`\``;

/** A link to a heading of the same page. */
export function linkTo(heading: string): string {
  const anchor = heading.toLowerCase().replace(/[^\w -]/g, '');
  return `[${heading}](#${anchor.replaceAll(' ', '-')})`;
}
