/** Reads base64 that may be wrapped or unpadded. Unlike `Buffer.from`, it does not skip what is wrong. */
export function decodeBase64(text: string): Buffer | undefined {
  const compact = text.replace(/\s+/g, '');
  const digits = compact.endsWith('==')
    ? compact.slice(0, -2)
    : compact.endsWith('=')
      ? compact.slice(0, -1)
      : compact;
  if (/[^A-Za-z\d+/]/.test(digits) || digits.length % 4 === 1) return undefined;
  return Buffer.from(digits, 'base64');
}
