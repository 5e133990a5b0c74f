/** The names that a device offers for a form's fields. It imports nothing, so that the editor can use it. */

export interface Pick {
  readonly value: string;
  /** A field's present value, or a file's size. */
  readonly detail?: string;
}

/** The form's other values, which may narrow a list. */
export type Given = Readonly<Record<string, string | undefined>>;

export function named(names: readonly unknown[]): Pick[] {
  return [...new Set(names)].flatMap((value) => (typeof value === 'string' ? { value } : []));
}
