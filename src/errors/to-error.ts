/** Whatever was thrown, as an Error. A getter in a user's message can throw anything, even what has no text. */
export function toError(thrown: unknown): Error {
  try {
    return thrown instanceof Error ? thrown : new Error(String(thrown));
  } catch {
    return new Error('something was thrown that is no error');
  }
}
