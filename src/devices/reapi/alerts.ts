/** A coder's troubles in words, the same for its condition report and its log. */
import { type Alert, inWords, sentence } from '../../wims/report';
import { on } from '../../wims/states';
import type { Status } from './status';

interface Troubles {
  readonly warnings: readonly string[];
  readonly errors: readonly string[];
}

/** The device counts from 0, and WIMS from 1. */
export const idOf = (index: string | null | undefined): number => (Number(index) || 0) + 1;

export function conditions(part: string, id: number, { warnings, errors }: Troubles): Alert[] {
  const alert = (severity: Alert['severity'], code: string): Alert => {
    const words =
      code === 'Ink'
        ? `ink ${severity === 'error' ? 'empty' : 'low'}`
        : code === 'Overtemp'
          ? 'too hot'
          : `${inWords(code)} ${severity}`;
    return { severity, text: `${part} ${id}: ${words}`, code, subunit: on('markers', id) };
  };
  return [
    ...errors.map((code) => alert('error', code)),
    ...warnings.filter((code) => !errors.includes(code)).map((code) => alert('warning', code)),
  ];
}

export function cartridgeAlerts(
  cartridges: readonly (Troubles & { printheadId?: string | null })[],
): Alert[] {
  return cartridges.flatMap((cartridge) => conditions('Head', idOf(cartridge.printheadId), cartridge));
}

export function describeTrouble({ name, message }: Status): string {
  return sentence(message || inWords(name.replace('CODE_', '')));
}

/** Whether the print system has reported it. Only those have a code such as `300/15`. */
export function isReported({ code = '' }: Alert): boolean {
  return code.includes('/');
}
