/** Which node last printed from which store. A queue goes by its name, which a copy has too, and an edit can change. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { NodeAPI } from 'node-red';
import * as v from 'valibot';
import { dataFolder } from '../common/node-module';

/** Node ids, by the name of the store's mark, which is the same wherever the user directory is mounted. */
const homesSchema = v.record(v.string(), v.string());

export class Home {
  private readonly file: string;
  private readonly store: string;

  constructor(
    RED: NodeAPI,
    markFile: string,
    private readonly node: string,
  ) {
    this.file = join(dataFolder(RED), 'queue-nodes.json');
    this.store = basename(markFile, '.mark');
  }

  /** `new`: no node has used the store here. */
  get standing(): 'own' | 'other' | 'new' {
    const last = this.read()[this.store];
    return last === undefined ? 'new' : [this.node, `once ${this.node}`].includes(last) ? 'own' : 'other';
  }

  /** Returns the store that this node has used until now, if that is another. */
  claim(): string | undefined {
    const homes = this.read();
    const [former] =
      Object.entries(homes).find(([store, node]) => node === this.node && store !== this.store) ?? [];
    if (homes[this.store] === this.node && former === undefined) return undefined;
    try {
      mkdirSync(dirname(this.file), { recursive: true });
      const left = former === undefined ? {} : { [former]: `once ${this.node}` };
      writeFileSync(this.file, JSON.stringify({ ...homes, ...left, [this.store]: this.node }));
    } catch {
      // It only serves warnings. A disk that refuses it shows in the queue's own errors.
    }
    return former;
  }

  private read(): Record<string, string> {
    try {
      return v.parse(homesSchema, JSON.parse(readFileSync(this.file, 'utf8')));
    } catch {
      return {};
    }
  }
}
