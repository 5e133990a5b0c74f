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
import { attribute, element, prefixIn } from './tags';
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

function choose<Named extends { name: string; xml: Buffer; isHidden: boolean }>(
  sheets: readonly Named[],
  wanted: ImportOptions['sheet'],
): Named | undefined {
  const namesOf = (some: readonly Named[]): string => listNames(some.map(({ name }) => quote(name)));
  if (wanted !== undefined) {
    const named = sheets.find(({ name }) => isSameName(name, wanted));
    if (named) return named;
    const index = indexIn(wanted) ?? -1;
    const hidden = sheets.slice(0, index + 1).filter(({ isHidden }) => isHidden);
    if (hidden.length > 0)
      throw invalidInput(
        `the workbook has hidden sheets (${namesOf(hidden)}), so a number may mean another sheet than you see. Give its name in msg.sheet.`,
      );
    if (sheets[index]) return sheets[index];
    throw invalidInput(`the workbook has no sheet ${quote(String(wanted))}. It has ${namesOf(sheets)}.`);
  }
  const filled = sheets.filter(({ xml }) => xml.includes('sheetData>') && hasValues(xml));
  if (filled.length <= 1) return filled[0];
  throw invalidInput(`the workbook has several sheets (${namesOf(filled)}). Name one in msg.sheet.`);
}

/** Counted from 0; Infinity if there is none. */
function firstHiddenColumn(sheet: Buffer): number {
  const head = sheet.toString('latin1', 0, Math.min(sheet.indexOf('sheetData'), MAX_INDEX_BYTES));
  const hidden = [...head.matchAll(element('col'))].filter(([tag]) =>
    /^(1|true)$/.test(attribute('hidden')(tag) ?? ''),
  );
  return hidden.reduce((first, [tag]) => Math.min(first, Number(attribute('min')(tag)) - 1), Infinity);
}

export function openSheet(file: Buffer, { sheet: wanted, column, verbatim = false }: ImportOptions): Sheet {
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
    return {
      name: sheet.attribute('name') ?? '',
      xml,
      isHidden: /hidden/i.test(sheet.attribute('state') ?? ''),
    };
  });
  const sheet = choose(sheets, wanted);
  if (!sheet || !hasValues(sheet.xml)) return { name: '', rows: [] };
  if (!verbatim && (indexIn(column) ?? -1) >= firstHiddenColumn(sheet.xml))
    throw invalidInput(
      `the sheet ${quote(sheet.name)} has a hidden column, so a number may mean another column than you see. Name the column by its header, or set verbatim to count hidden columns too.`,
    );
  const strings = new SharedStrings(partWith('Type', 'sharedStrings') ?? parts.get('xl/sharedStrings.xml'));
  const formats = formatsIn(
    (partWith('Type', 'styles') ?? parts.get('xl/styles.xml'))?.toString('latin1') ?? '',
  );
  return { name: sheet.name, rows: rowsOf(sheet.xml, { strings, formats, verbatim }) };
}
