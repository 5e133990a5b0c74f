import * as v from 'valibot';
import { flag, lines } from '../../../actions/fields';
import { invalidInput } from '../../../errors';
import { element, writeXml, XmlElement } from '../../../xml';
import { MAX_JOB_BYTES, PRINT_NAMESPACE } from '../tables/constants';
import { PRINT_LANGUAGES } from '../tables/languages';
import { composeList, type Paper, tooLarge } from './print-list';
import { readyPrint } from './ready-print';
import type { Source } from './source';
import { textReader } from './text';
import { langField } from './vocabulary';
import type { Composed } from './written';

/** With a template, the content is its values. */
export const SOURCE_FIELDS = {
  content: v.optional(lines(v.unknown())),
  template: v.optional(lines(v.unknown())),
};

/** The fields that decide what a job looks like. */
export const DOCUMENT_FIELDS = {
  ...SOURCE_FIELDS,
  lang: v.optional(langField, 'en'),
  autoCut: v.optional(flag, true),
  force: v.optional(flag, false),
};

export interface PrintSettings extends Paper {
  /** Cuts after plain text and after a bare image, which cannot ask for it. */
  readonly autoCut: boolean;
  readonly force: boolean;
}

/** Any form of content as an `epos-print` document. Fails with `INVALID_INPUT`. */
export async function composePrint(source: Source, settings: PrintSettings): Promise<Composed> {
  const { document, doubt } =
    source.form === 'xml'
      ? await readyPrint(source.text, settings, source.fill)
      : await build(source, settings);
  if (Buffer.byteLength(writeXml(document)) > MAX_JOB_BYTES) throw tooLarge();
  if (!settings.force) return { document, doubt };
  const attributes = new Map([...document.attributes, ['force', 'true']]);
  return { document: new XmlElement(document.name, attributes, document.children), doubt };
}

async function build(source: Source, settings: PrintSettings): Promise<Composed> {
  const children = await composeList(toList(source, settings), source.name, settings);
  if (children.length === 0) throw invalidInput(`${source.name} is empty, so there is nothing to print.`);
  return { document: element('epos-print', { xmlns: PRINT_NAMESPACE }, children) };
}

function toList(source: Source, { autoCut, lang }: PrintSettings): unknown[] {
  if (source.form === 'list') return source.list;
  if (source.form === 'picture') return [{ image: source.file, align: 'center' }, { cut: autoCut }];
  const text = textReader(lang, PRINT_LANGUAGES)(source.text, source.name);
  return text === '' ? [] : [{ text }, { cut: autoCut }];
}
