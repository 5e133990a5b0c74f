import { isIP } from 'node:net';
import { createSecureContext, type SecureContext } from 'node:tls';

/** A simulator's own. `ca` is what a client must trust. */
export async function selfSigned(host: string): Promise<{ ca: string; context: SecureContext }> {
  const { generate } = await import('selfsigned');
  const name = isIP(host) ? ({ type: 7, ip: host } as const) : ({ type: 2, value: host } as const);
  const { cert, private: key } = await generate([{ name: 'commonName', value: host }], {
    keyType: 'ec',
    algorithm: 'sha256',
    extensions: [{ name: 'subjectAltName', altNames: [name] }],
  });
  return { ca: cert, context: createSecureContext({ cert, key }) };
}
