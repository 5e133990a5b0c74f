import * as v from 'valibot';
import type { CheckedInput, InputOf } from '../../../actions/action';
import { check } from '../../../actions/check';
import { choice, name } from '../../../actions/fields';
import { invalidInput } from '../../../errors';

export const SNMP_PORT = 161;

export const accessFields = {
  version: v.optional(choice(['1', '2c', '3']), '2c'),
  authProtocol: v.optional(choice(['sha', 'sha224', 'sha256', 'sha384', 'sha512', 'md5']), 'sha'),
  privProtocol: v.optional(choice(['aes', 'aes256b', 'aes256r', 'des']), 'aes'),
  context: v.optional(name),
};

export interface SnmpSecrets {
  /** `public` by default. */
  readonly community?: string;
  /** For version 3. The passwords that are given decide the security level. */
  readonly user?: string;
  readonly authPassword?: string;
  readonly privPassword?: string;
}

export type SnmpAccessOptions = InputOf<typeof accessFields> & SnmpSecrets;
export type SnmpAccess = CheckedInput<typeof accessFields> & SnmpSecrets & { readonly community: string };

export function readAccess(options: SnmpAccessOptions): SnmpAccess {
  const { community, user, authPassword, privPassword } = options;
  const settings = check(v.object(accessFields), options);
  if (settings.version === '3' && !user) throw invalidInput('user is missing, and SNMP version 3 needs one.');
  if (settings.version === '3' && privPassword && !authPassword)
    throw invalidInput('authPassword is missing: version 3 encrypts only what it also authenticates.');
  return { ...settings, community: community || 'public', user, authPassword, privPassword };
}
