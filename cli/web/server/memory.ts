/** What one run of the server leaves for the next, in `.grove/ui.json`. Losing it loses no text. */
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';

const KEPT_RECEIPTS = 300;

const Receipt = z.object({
  typist: z.string(),
  count: z.int(),
  /** The change that holds just the text that was sent. Absent if other edits were merged into it. */
  at: z.string().optional(),
  /** How many erasures there were when the first edit since the page's last answer was saved. */
  erasures: z.int().optional(),
});

/** The last edit that was saved from one open document of one tab. */
export type Receipt = z.infer<typeof Receipt>;

const Remembered = z.object({
  /** A browser keeps unsent text under the port that it was typed at, so the next run tries that port first. */
  port: z.int().min(1).max(65535).optional(),
  receipts: z.array(Receipt).default([]),
});

export class Memory {
  private readonly file: string;

  constructor(root: string) {
    this.file = join(root, '.grove', 'ui.json');
  }

  get port(): number | undefined {
    return this.read().port;
  }

  set port(port: number) {
    this.write({ ...this.read(), port });
  }

  receiptOf(typist: string): Receipt | undefined {
    return this.read().receipts.find((receipt) => receipt.typist === typist);
  }

  keep(receipt: Receipt): void {
    const remembered = this.read();
    const others = remembered.receipts.filter(({ typist }) => typist !== receipt.typist);
    this.write({ ...remembered, receipts: [...others, receipt].slice(-KEPT_RECEIPTS) });
  }

  private read(): z.infer<typeof Remembered> {
    try {
      return Remembered.parse(JSON.parse(readFileSync(this.file, 'utf8')));
    } catch {
      return { receipts: [] };
    }
  }

  private write(remembered: z.infer<typeof Remembered>): void {
    try {
      writeFileSync(`${this.file}.${process.pid}`, JSON.stringify(remembered));
      renameSync(`${this.file}.${process.pid}`, this.file);
    } catch {
      // A project on a read-only disk can still be read.
    }
  }
}
