import { element, type XmlElement, type XmlScalar } from '../../../xml';

/** Becomes a failed `ack` with one of the manual's messages. */
export class Refusal extends Error {}

export interface PxmlRequest {
  /** The element inside `pxml`, and the one inside that. */
  readonly section: XmlElement;
  readonly operation: XmlElement | undefined;
  /** Refuses unless the request carries the printer's password. */
  readonly authorise: () => void;
}

/** Gives the body of each message of the reply. */
export type Handler = (request: PxmlRequest) => XmlElement[];

export const SUCCESS = [element('ack', { result: 'success' })];

export function oneOf<const Option extends string>(
  given: string | undefined,
  options: readonly Option[],
): Option {
  const option = options.find((candidate) => candidate === given);
  if (option === undefined) throw new Refusal('Invalid Attribute');
  return option;
}

export function operationOf({ operation }: PxmlRequest, ...names: string[]): XmlElement {
  if (!operation || !names.includes(operation.name)) throw new Refusal('Invalid Element');
  return operation;
}

export function properties(values: Readonly<Record<string, XmlScalar>>): XmlElement[] {
  return Object.entries(values).map(([name, value]) => element('property', { name, value }));
}
