import * as v from 'valibot';
import { check } from '../../../actions/check';
import { flag, lines } from '../../../actions/fields';
import { invalidInput } from '../../../errors';
import { element, writeXml, XmlElement } from '../../../xml';
import { MAX_JOB_BYTES, PRINT_NAMESPACE } from '../tables/constants';
import { checkCodes } from './code-check';
import { printableField } from './fields';
import { type Payload, readPayload } from './payload';
import { composeList, type Paper, tooLarge } from './print-list';
import { readDocument } from './ready';
import { langField } from './vocabulary';

export const contentField = lines(v.unknown());

/** The fields that decide what a job looks like. */
export const DOCUMENT_FIELDS = {
  content: contentField,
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
export async function composePrint(content: unknown, settings: PrintSettings): Promise<XmlElement> {
  const payload = readPayload(content);
  let document: XmlElement;
  if (payload.form === 'xml') {
    document = readDocument(payload.text, 'epos-print', PRINT_NAMESPACE);
    await checkCodes(document, settings.paperWidth);
  } else {
    const children = await composeList(toList(payload, settings.autoCut), 'content', settings);
    if (children.length === 0) throw invalidInput('content is empty, so there is nothing to print.');
    document = element('epos-print', { xmlns: PRINT_NAMESPACE }, children);
  }
  if (Buffer.byteLength(writeXml(document)) > MAX_JOB_BYTES) throw tooLarge();
  if (!settings.force) return document;
  return new XmlElement(
    document.name,
    new Map([...document.attributes, ['force', 'true']]),
    document.children,
  );
}

function toList(payload: Payload, autoCut: boolean): unknown[] {
  if (payload.form === 'list') return payload.list;
  if (payload.form === 'picture') return [{ image: payload.file, align: 'center' }, { cut: autoCut }];
  return payload.text === ''
    ? []
    : [{ text: check(printableField, payload.text, 'content') }, { cut: autoCut }];
}
