import type { Database } from '../../db/database.ts';
import { appendLog } from '../../db/results/logs.ts';

/** Past this a log keeps only its end, which is where a tool says what went wrong. */
const MOST_CHARACTERS = 8 * 2 ** 20;
const END_CHARACTERS = 64 * 1024;

/** Gathers a step's output, and hands it to the database in chunks. */
export class StepLog {
  #unsent = '';
  #sent = 0;
  #position = 0;
  #sending = Promise.resolve();
  #overflow = '';

  constructor(
    private readonly db: Database,
    private readonly logId: number,
  ) {}

  write = (text: string): void => {
    if (this.#sent + this.#unsent.length < MOST_CHARACTERS) this.#unsent += text;
    else this.#overflow = (this.#overflow + text).slice(-END_CHARACTERS);
  };

  /** What cannot be sent now goes with the next flush: a log never fails its step. */
  flush(): Promise<void> {
    return (this.#sending = this.#sending.then(() => this.#send()).catch(() => undefined));
  }

  close(): Promise<void> {
    if (this.#overflow) {
      this.#unsent += `\n[The log passed ${MOST_CHARACTERS / 2 ** 20} MiB. Its end follows.]\n`;
      this.#unsent += this.#overflow;
    }
    return this.flush();
  }

  async #send(): Promise<void> {
    const text = this.#unsent;
    if (!text) return;
    await appendLog(this.db, { logId: this.logId, position: this.#position, text });
    this.#position++;
    this.#sent += text.length;
    this.#unsent = this.#unsent.slice(text.length);
  }
}
