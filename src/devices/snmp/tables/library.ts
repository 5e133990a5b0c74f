/** Apart from `access`, whose published types must not need net-snmp's. */
import { createCipheriv, createHmac } from 'node:crypto';
import type * as NetSnmp from 'net-snmp';
import type { SnmpAccess } from './access';

function toUser(snmp: typeof NetSnmp, access: SnmpAccess): NetSnmp.User {
  const { user = '', authPassword, privPassword } = access;
  const { authPriv, authNoPriv, noAuthNoPriv } = snmp.SecurityLevel;
  return {
    name: user,
    level: privPassword ? authPriv : authPassword ? authNoPriv : noAuthNoPriv,
    ...(authPassword && { authProtocol: snmp.AuthProtocols[access.authProtocol], authKey: authPassword }),
    ...(privPassword && { privProtocol: snmp.PrivProtocols[access.privProtocol], privKey: privPassword }),
  };
}

function works(attempt: () => unknown): boolean {
  try {
    attempt();
    return true;
  } catch {
    return false;
  }
}

/** The library would find out only when it sends, and fail as it does for a garbled answer. */
export function missingAlgorithm(access: SnmpAccess): string | undefined {
  const { version, authProtocol, authPassword, privProtocol, privPassword } = access;
  if (version !== '3') return undefined;
  if (
    authPassword &&
    !works(() => createHmac(authProtocol === 'sha' ? 'sha1' : authProtocol, Buffer.alloc(32)))
  )
    return `this Node.js lacks ${authProtocol} for SNMP version 3. Choose another authProtocol, here and on the printer`;
  const hasDes = (): boolean => works(() => createCipheriv('des-cbc', Buffer.alloc(8), Buffer.alloc(8)));
  return privPassword && privProtocol === 'des' && !hasDes()
    ? 'this Node.js lacks DES for SNMP version 3. Choose aes, here and on the printer, or start Node.js with --openssl-legacy-provider'
    : undefined;
}

export async function loadSnmp(): Promise<{
  snmp: typeof NetSnmp;
  userOf: (access: SnmpAccess) => NetSnmp.User;
}> {
  const { default: snmp } = await import('net-snmp');
  return { snmp, userOf: (access) => toUser(snmp, access) };
}
