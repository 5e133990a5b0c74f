import { isIP } from 'node:net';
import { checkServerIdentity, type ConnectionOptions, type PeerCertificate } from 'node:tls';
import type { Address } from './protocol';

/** A printer's own certificate names its IP address only as the common name, which Node.js does not accept. */
function checkIdentity(host: string, certificate: PeerCertificate): Error | undefined {
  const isNamed = isIP(host) !== 0 && !certificate.subjectaltname && certificate.subject.CN === host;
  return isNamed ? undefined : checkServerIdentity(host, certificate);
}

/** The address as the transport needs it. A simulator's address brings its certificate, which goes before `trusted`. */
export function addressFor(located: Address, isSecure: boolean, trusted?: ConnectionOptions): Address {
  const { host, port, tls = trusted } = located;
  return { host, port, tls: isSecure ? { checkServerIdentity: checkIdentity, ...tls } : undefined };
}
