import { isIP } from 'node:net';
import { checkServerIdentity, type PeerCertificate } from 'node:tls';

/** A printer's own certificate names its IP address only as the common name, which Node.js does not accept. */
export function checkIdentity(host: string, certificate: PeerCertificate): Error | undefined {
  const isNamed = isIP(host) !== 0 && !certificate.subjectaltname && certificate.subject.CN === host;
  return isNamed ? undefined : checkServerIdentity(host, certificate);
}
