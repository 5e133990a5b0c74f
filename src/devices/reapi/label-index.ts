import { type Commander, unlessDeclined } from './commander';
import { ANY_NAME, decodeEntries, encodeQuery, type Reference } from './entries';
import { COMMAND_SINCE } from './tables/versions';

export interface LabelField extends Reference {
  /** Undefined where the device does not state the type and the values do not show it. */
  readonly isBuffer: boolean | undefined;
}

/** The names in the loaded job's labels, asked for once per job. */
export class LabelIndex {
  private contentList?: LabelField[];
  private objectList?: LabelField[];
  /** Keeps an answer that a job change has overtaken out of the cache. */
  private generation = 0;

  constructor(private readonly commander: Commander) {}

  invalidate(): void {
    this.generation++;
    this.contentList = undefined;
    this.objectList = undefined;
  }

  /** The contents that can be set: variables, choices and buffers. */
  async contents(): Promise<LabelField[]> {
    const { generation } = this;
    const query = { group: ANY_NAME, object: ANY_NAME, content: ANY_NAME };
    const list = this.contentList ?? (await this.query('GETLABELCONTENT', query));
    if (generation === this.generation) this.contentList = list;
    return list;
  }

  /** Every object, also those without variable contents. Each has a position. */
  async objects(): Promise<LabelField[]> {
    const { generation } = this;
    const query = { group: ANY_NAME, object: ANY_NAME, property: 'Position/X@value' };
    const list = this.objectList ?? (await this.query('GETLABELOBJECT', query));
    if (generation === this.generation) this.objectList = list;
    return list;
  }

  /** No command lists a job's groups, so they are gathered from its labels. */
  async groups(): Promise<string[]> {
    if (!this.commander.has('GETLABELCONTENT')) return [];
    const contents = (await unlessDeclined(this.contents())) ?? [];
    const objects = (await unlessDeclined(this.objects())) ?? [];
    return [...new Set([...contents, ...objects].map(({ group }) => group))];
  }

  private async query(command: string, reference: Reference): Promise<LabelField[]> {
    this.commander.require("Looking up a label's names", COMMAND_SINCE.get(command));
    const entries = decodeEntries(await this.commander.prepare(command, [encodeQuery(reference)]));
    return entries.map(({ group, object, content, values, contentType }) => ({
      group,
      object,
      content,
      isBuffer: values ? true : contentType === undefined ? undefined : false,
    }));
  }
}
