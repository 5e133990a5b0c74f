import { closeSync, constants, mkdirSync, openSync, readFileSync, writeSync } from 'node:fs';
import { dirname } from 'node:path';
import { messageOf } from '../../errors';

const WIDTH = 64;

/**
 * How far the store had come, kept outside of it: one that has been put back would print its waiting labels again.
 * It is not synced, since a mark that is too low raises no false alarm.
 */
export class Mark {
  uid?: string;
  revision = 0;
  private descriptor?: number;
  private hasWarned = false;
  private isClosed = false;

  constructor(
    private readonly file: string | undefined,
    private readonly warn: (text: string) => void,
  ) {
    try {
      const [, uid, revision = 0] = /^(\S+) (\d+)/.exec(file ? readFileSync(file, 'latin1') : '') ?? [];
      [this.uid, this.revision] = [uid, Number(revision)];
    } catch {
      // There is none before the first job.
    }
  }

  moveTo(uid: string, revision: number): void {
    if (uid === this.uid && revision <= this.revision) return;
    [this.uid, this.revision] = [uid, revision];
    if (this.file === undefined || this.isClosed) return;
    try {
      if (this.descriptor === undefined) mkdirSync(dirname(this.file), { recursive: true });
      this.descriptor ??= openSync(this.file, constants.O_WRONLY | constants.O_CREAT);
      writeSync(this.descriptor, `${uid} ${revision}`.padEnd(WIDTH), 0);
    } catch (error) {
      if (!this.hasWarned)
        this.warn(
          `${this.file} cannot be written (${messageOf(error)}), so a restored backup may go unnoticed.`,
        );
      this.hasWarned = true;
    }
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    [this.descriptor, this.isClosed] = [undefined, true];
  }
}
