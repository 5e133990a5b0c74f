import type { LabelSource } from '../labels/job';
import { Lane } from '../link/lane';
import type { ThreadPool } from '../link/threads/pool';

export interface LabelSettings {
  readonly sendOnly: boolean;
}

export interface LabelData {
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** Null where the data does not tell. */
  readonly expectedLabels: number | null;
}

export const bufferOf = ({ bytes }: LabelData): Buffer =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** Makes one printer's large jobs into checked bytes: in a thread, and one at a time. */
export class Preparer<Label extends LabelData> {
  private readonly lane = new Lane(Infinity);

  constructor(private readonly threads: ThreadPool<LabelSettings, Label>) {}

  run({ data, template }: LabelSource, { sendOnly }: LabelSettings, signal: AbortSignal): Promise<Label> {
    return this.lane.run({
      signal,
      kind: 'label',
      run: (stop) => this.threads.run(this, [data, template], { sendOnly }, stop),
    });
  }

  async close(): Promise<void> {
    await this.lane.close();
    await this.threads.leave(this);
  }
}
