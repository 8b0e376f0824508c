/** Drops the time of writing, so that equal runs store equal files. */
export function withoutDate(spef: string): string {
  return spef.replace(/^\*DATE .*$/m, '*DATE ""');
}

/**
 * When OpenROAD writes estimated parasitics, it leaves out the capacitance that lies on a net's
 * pins, though the net's total includes it. This shares the missing part among the pins.
 */
export function withPinCapacitance(spef: string): string {
  const net = /^(\*D_NET \S+ (\S+)\n\*CONN\n([^]*?))(?:\*CAP\n([^]*?))?(?=\*RES\n|\*END\n)/gm;
  return spef.replace(
    net,
    (text, head: string, total: string, connections: string, listed?: string) => {
      const entries = (listed ?? '').split('\n').filter(Boolean);
      const written = entries.reduce((sum, entry) => sum + Number(entry.split(' ').at(-1)), 0);
      const pins = Array.from(connections.matchAll(/^\*[PI] (\S+)/gm), ([, pin]) => pin!);
      const share = (Number(total) - written) / pins.length;
      if (!(share > 0)) return text;
      const added = pins.map(
        (pin, index) => `${entries.length + index + 1} ${pin} ${share.toPrecision(6)}`,
      );
      return `${head}*CAP\n${[...entries, ...added].join('\n')}\n`;
    },
  );
}
