/** How the editor asks for a field. */
export type FormControl =
  | { readonly kind: 'text'; readonly pattern?: string; readonly rule?: string }
  | { readonly kind: 'number'; readonly min: number; readonly max: number; readonly whole: boolean }
  /** `others` is a pattern for values that are valid but not offered. */
  | { readonly kind: 'choice'; readonly options: readonly string[]; readonly others?: string }
  | { readonly kind: 'flag' }
  | { readonly kind: 'json' }
  | { readonly kind: 'lines' }
  | { readonly kind: 'config'; readonly type: string };
