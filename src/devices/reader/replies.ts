/** What makes send on the connection of their results, beside those. */
import type { PresetName } from './tables/presets';

export type Reply =
  | { readonly kind: 'reply' }
  | { readonly kind: 'refusal'; readonly code: string }
  | { readonly kind: 'overflow' }
  /** It is none, or only wraps a result. */
  | { readonly kind: 'result'; readonly bytes: string };

const REPLY: Reply = { kind: 'reply' };
const TELNET_OPTIONS = /^(?:\xff[\xfb-\xfe][^])+/;
const DMCC_STATUS = /^\|\|[\d:]*\[(\d+)\]/;
const DMCC_OWN_READ = '1';
const COLA = /^s(?:AN|RA|WA|EA|MA|SN|FA) /;
/** Commands are answered in their own framing, also where results are set to be lines. */
const FRAMED_COLA = /^(?:\x02s[A-Z]{2} [^\x03]*\x03)+/;

const REPLIES: Partial<Record<PresetName, (bytes: string) => Reply | undefined>> = {
  cognex(given) {
    const bytes = given.replace(TELNET_OPTIONS, '');
    const [head = '', status = DMCC_OWN_READ] = DMCC_STATUS.exec(bytes) ?? [];
    if (status === DMCC_OWN_READ)
      return bytes === '' && given !== '' ? REPLY : { kind: 'result', bytes: bytes.slice(head.length) };
    return Number(status) === 0 ? REPLY : { kind: 'refusal', code: status };
  },

  // Only to the commands that are sent here: a serial may begin with "OK,".
  keyence(bytes) {
    if (bytes === 'OVER') return { kind: 'overflow' };
    const code = /^ER,LON,(\d+)$/.exec(bytes)?.[1];
    if (code !== undefined) return { kind: 'refusal', code };
    return /^(?:OK,L(?:ON|OFF)|ER,LOFF,\d+)$/.test(bytes) ? REPLY : undefined;
  },

  sick(bytes) {
    if (!COLA.test(bytes)) return { kind: 'result', bytes: bytes.replace(FRAMED_COLA, '') };
    return /^sFA |^sAN mTCgateon 0$/.test(bytes) ? { kind: 'refusal', code: bytes } : REPLY;
  },
};

export function classify(preset: PresetName, bytes: string): Reply {
  return REPLIES[preset]?.(bytes) ?? { kind: 'result', bytes };
}
