/** Job and label files, as far as their format is publicly known: enough to name a label's contents. */
import { decodeBytes, element, isWellFormed, parseXml, writeXml, type XmlElement } from '../../../xml';
import { Refusal } from './codes';
import type { FileStore } from './files';
import { CONTENT_TYPES, type JobDefinition, type ObjectDefinition } from './jobs';

function writeObject({ name, type, contents }: ObjectDefinition): XmlElement {
  const parts = contents.map(([content, kind, value = '']) => element(kind, { name: content, value }));
  return element('Object', { name, type }, [element('Content', {}, parts)]);
}

function readObject(group: string, object: XmlElement): ObjectDefinition {
  return {
    group,
    name: object.attribute('name') ?? '',
    type: object.attribute('type') ?? 'Text',
    contents: (object.child('Content')?.children ?? []).map((content) => [
      content.attribute('name') ?? '',
      CONTENT_TYPES.find((type) => type === content.name) ?? 'Static',
      content.attribute('value'),
    ]),
  };
}

export class JobFiles {
  constructor(private readonly files: FileStore) {}

  /** Stores a job, with one label file for each of its groups. */
  set(filename: string, { objects, singlePrint }: JobDefinition): void {
    const labels = [...new Set(objects.map(({ group }) => group))].map((group) => {
      const label = `${filename.replace(/\.job$/, '')}_${group.toLowerCase().replace(/\W/g, '_')}.xml`;
      const layout = objects.filter((object) => object.group === group).map(writeObject);
      this.write(`labels/${label}`, element('Label', {}, [element('Layout', {}, layout)]));
      return element('Label', { filename: label, group });
    });
    this.write(`jobs/${filename}`, element('Job', { singlePrint }, [element('Labels', {}, labels)]));
  }

  get(filename: string): JobDefinition {
    const job = this.read(`jobs/${filename}`, 'XML_INVALID_JOBFILE').child('Job');
    if (!job) throw new Refusal('XML_INVALID_JOB');
    const labels = job.child('Labels')?.all('Label') ?? [];
    if (labels.length === 0) throw new Refusal('NO_GROUP_ASSIGNED');
    const objects = labels.flatMap((label) => {
      const root = this.read(`labels/${label.attribute('filename') ?? ''}`, 'XML_LABELFILE_NOT_FOUND');
      const layout = root.child('Label')?.child('Layout');
      if (!layout) throw new Refusal('XML_INVALID_LABEL');
      return layout.all('Object').map((object) => readObject(label.attribute('group') ?? '1', object));
    });
    return { objects, singlePrint: job.attribute('singlePrint') === 'true' };
  }

  private write(path: string, content: XmlElement): void {
    this.files.write(path, Buffer.from(writeXml(element('REA-JET', {}, [content]))));
  }

  private read(path: string, codeIfMissing: string): XmlElement {
    const file = this.files.read(path);
    if (!file) throw new Refusal(codeIfMissing);
    const source = decodeBytes(file.data).replace(/^\uFEFF/, '');
    if (!isWellFormed(source)) throw new Refusal('XML_SYNTAX');
    const [root] = parseXml(source);
    if (root?.name !== 'REA-JET') throw new Refusal('XML_INVALID_ROOT');
    return root;
  }
}
