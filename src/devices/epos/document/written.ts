import { element, type XmlElement } from '../../../xml';

export interface Composed {
  readonly document: XmlElement;
  /** What in a ready document the manuals do not know, and a device may therefore refuse. */
  readonly doubt?: string;
}

/** A document that is already XML text, so that sending a large one costs the event loop only a copy. */
export interface WrittenDocument {
  readonly xml: string;
  readonly isEmpty: boolean;
  readonly doubt?: string;
}

/** Stands for the document in its envelope. No text can spell it, since text is escaped. */
export const DOCUMENT_PLACE = element('document');

export function putDocument(envelope: string, { xml }: WrittenDocument): string {
  return envelope.replace(`<${DOCUMENT_PLACE.name}/>`, () => xml);
}

export function emptyDocument(root: string, namespace: string): WrittenDocument {
  return { xml: `<${root} xmlns="${namespace}"/>`, isEmpty: true };
}
