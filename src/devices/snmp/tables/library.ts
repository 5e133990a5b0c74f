/** Apart from `access`, whose published types must not need net-snmp's. */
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

export async function loadSnmp(): Promise<{
  snmp: typeof NetSnmp;
  userOf: (access: SnmpAccess) => NetSnmp.User;
}> {
  const { default: snmp } = await import('net-snmp');
  return { snmp, userOf: (access) => toUser(snmp, access) };
}
