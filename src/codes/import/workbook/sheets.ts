/** Opens a workbook and picks its sheet. */
import { posix } from 'node:path';
import { listNames } from '../../../actions/suggest';
import { invalidInput, messageOf, quote } from '../../../errors';
import { parseXml, type XmlElement } from '../../../xml';
import { MAX_IMPORT_BYTES } from '../decode';
import { type ImportOptions, indexIn, isSameName } from '../options';
import { formatsIn } from './cells';
import { rowsOf, type SheetRow } from './rows';
import { SharedStrings } from './strings';
import { prefixIn } from './tags';
import { damaged, unzip } from './zip';

export interface Sheet {
  readonly name: string;
  readonly rows: AsyncIterable<SheetRow[]> | readonly never[];
}

const MAX_INDEX_BYTES = 8 * 1024 * 1024;

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

function elementsIn(part: Buffer | undefined, name: string): XmlElement[] {
  const below = (one: XmlElement): XmlElement[] =>
    localName(one.name) === name ? [one] : one.children.flatMap(below);
  if (!part || part.length > MAX_INDEX_BYTES) throw damaged('its list of sheets is missing or too long');
  try {
    return parseXml(new TextDecoder().decode(part)).flatMap(below);
  } catch (error) {
    throw damaged(messageOf(error));
  }
}

function hasValues(sheet: Buffer): boolean {
  return ['v', 't', 'f'].some((name) => sheet.includes(`</${prefixIn(sheet)}${name}>`));
}

function choose<Named extends { name: string; xml: Buffer }>(
  sheets: readonly Named[],
  wanted: ImportOptions['sheet'],
): Named | undefined {
  const namesOf = (some: readonly Named[]): string => listNames(some.map(({ name }) => quote(name)));
  if (wanted !== undefined) {
    const found = sheets.find(({ name }) => isSameName(name, wanted)) ?? sheets[indexIn(wanted) ?? -1];
    if (found) return found;
    throw invalidInput(`the workbook has no sheet ${quote(String(wanted))}. It has ${namesOf(sheets)}.`);
  }
  const filled = sheets.filter(({ xml }) => xml.includes('sheetData>') && hasValues(xml));
  if (filled.length <= 1) return filled[0];
  throw invalidInput(`the workbook has several sheets (${namesOf(filled)}). Name one in msg.sheet.`);
}

export function openSheet(file: Buffer, { sheet: wanted, verbatim = false }: ImportOptions): Sheet {
  const parts = unzip(file, MAX_IMPORT_BYTES);
  const relationships = elementsIn(parts.get('xl/_rels/workbook.xml.rels'), 'Relationship');
  const partWith = (attribute: string, ending: string): Buffer | undefined => {
    const related = relationships.find((one) => `/${one.attribute(attribute) ?? ''}`.endsWith(`/${ending}`));
    const part = parts.get(posix.resolve('/xl', related?.attribute('Target') ?? '').slice(1));
    // The reader would leave out such text.
    if (part?.includes('<![CDATA[')) throw damaged('it has CDATA sections');
    return part;
  };
  const sheets = elementsIn(parts.get('xl/workbook.xml'), 'sheet').map((sheet) => {
    const id = [...sheet.attributes].find(([name]) => localName(name) === 'id')?.[1];
    const xml = partWith('Id', id ?? '');
    if (!xml) throw damaged('a sheet is missing');
    return { name: sheet.attribute('name') ?? '', xml };
  });
  const sheet = choose(sheets, wanted);
  if (!sheet || !hasValues(sheet.xml)) return { name: '', rows: [] };
  const strings = new SharedStrings(partWith('Type', 'sharedStrings') ?? parts.get('xl/sharedStrings.xml'));
  const formats = formatsIn(
    (partWith('Type', 'styles') ?? parts.get('xl/styles.xml'))?.toString('latin1') ?? '',
  );
  return { name: sheet.name, rows: rowsOf(sheet.xml, { strings, formats, verbatim }) };
}
