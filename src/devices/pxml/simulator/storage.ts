import { element, type XmlElement } from '../../../xml';
import { padded } from './panel';
import { oneOf, operationOf, type PxmlRequest, Refusal, SUCCESS } from './request';

function sampleForm(name: string, caption: string): [string, Buffer] {
  const lines = [`~CREATE;${name.toUpperCase()};144`, 'ALPHA', `2;4;0;0;*${caption}*`, 'STOP', 'END', ''];
  return [`${name}.pgl`, Buffer.from(lines.join('\n'))];
}

/** The file system. It survives a power cycle. */
export class Storage {
  readonly flash = new Map([sampleForm('shipping', 'SHIP TO'), sampleForm('pallet', 'PALLET SSCC')]);
  /** The optional memory card; none is inserted at first. */
  emc?: Map<string, Buffer>;

  get flashUsed(): number {
    return [...this.flash.values()].reduce((sum, { length }) => sum + length, 0);
  }

  handle(request: PxmlRequest): XmlElement[] {
    const type = oneOf(request.section.attribute('type'), ['flash', 'emc']);
    const files = this[type];
    const operation = operationOf(request, 'get', 'read', 'delete');
    if (operation.name === 'get') {
      oneOf(operation.attribute('type'), ['unprotected']);
      const listing = [...(files ?? [])].map(([name, data]) =>
        element('file', { name, size: padded(data.length, 6, 16) }),
      );
      return [element('storage', {}, [files && element(type, { type: 'unprotected' }, listing)])];
    }
    const name = operation.attribute('name');
    if (name === undefined) throw new Refusal('Invalid Attribute');
    if (operation.name === 'read') return [element('storage', { type }, [read(name, files?.get(name))])];
    request.authorise();
    for (const stored of files?.keys() ?? []) {
      if (name.startsWith('*.') ? stored.endsWith(name.slice(1)) : stored === name) files?.delete(stored);
    }
    return SUCCESS;
  }
}

function read(name: string, data: Buffer | undefined): XmlElement {
  // The manuals do not say how a missing file is answered.
  if (!data) throw new Refusal('Invalid Data');
  return element('file', { name, size: padded(data.length, 1, 16) }, [
    element('base64Data', {}, data.toString('base64')),
  ]);
}
