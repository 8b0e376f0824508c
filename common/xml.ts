/** XML 1.0 has no way to write most control characters, not even as references. */
export const xmlCharacters = (text: string) =>
  text.replace(/[^\P{Cc}\n\t]|[\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD');
