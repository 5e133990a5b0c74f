/** The subunits that take jobs and mark paper. The numbers are the MIB's columns. */
import * as names from '../../../wims/model/enumerations';
import type { SubunitOf } from '../../../wims/model/subunits';
import { CHARSETS } from './charsets';
import { childrenOf, describeSupply, levelOf } from './paper';
import type { Mib, Row } from './table';

export const GENERAL = '43.5.1.1';
export const MARKERS = '43.10.2.1';
export const SUPPLIES = '43.11.1.1';
const SATURATED = 0xffffffff;

export function defaultMarker(mib: Mib): Row | undefined {
  const rows = mib.table(MARKERS);
  return rows.find(({ id }) => id === mib.row(GENERAL).number(8)) ?? rows[0];
}

export function markers(mib: Mib): SubunitOf<'markers'>[] {
  const [supplies, colorants] = [mib.table(SUPPLIES), mib.table('43.12.1.1')];
  const rows = mib.tableOrStandIn(MARKERS, supplies.length + colorants.length > 0);
  return rows.map((row) => ({
    status: {
      id: row.id,
      states: row.states(15),
      counterUnit: row.name(3, names.COUNTER_UNIT),
      lifeCount: row.amount(4),
      powerOnCount: row.amount(5),
      addressabilityUnit: row.name(8, names.ADDRESSABILITY_UNIT),
      addressabilityBasis: row.basis(9),
      feedAddressability: row.amount(9),
      crossFeedAddressability: row.amount(10),
      marginBasis: row.basis(11),
      northMargin: row.amount(11),
      southMargin: row.amount(12),
      westMargin: row.amount(13),
      eastMargin: row.amount(14),
      supplies: childrenOf(row, rows, supplies, 2).map((supply) => ({
        status: { id: supply.id, colorantId: supply.amount(3), ...levelOf(supply, 9) },
        description: describeSupply(supply, 4),
      })),
      colorants: childrenOf(row, rows, colorants, 2).map((colorant) => ({
        status: { id: colorant.id },
        description: {
          role: colorant.name(3, names.MARKER_COLORANT_ROLE) ?? 'Unknown',
          name: colorant.text(4),
          tonality: colorant.amount(5),
        },
      })),
    },
    description: {
      technology: row.name(2, names.MARKER_TECHNOLOGY) ?? 'Unknown',
      processColorants: row.amount(6),
      spotColorants: row.amount(7),
    },
  }));
}

/** `mib` decodes in the console's own character set, which `localization` names. */
export function consoles(mib: Mib, localization: Row | undefined): SubunitOf<'consoles'>[] {
  const general = mib.row(GENERAL);
  const [lines, lights] = [mib.table('43.16.5.1'), mib.table('43.17.6.1')];
  if (lines.length + lights.length === 0 && general.number(11) === undefined) return [];
  const language = [localization?.text(2)?.toLowerCase(), localization?.text(3)?.toUpperCase()];
  const status = {
    id: 1,
    naturalLanguage: language[0] ? language.filter(Boolean).join('-') : null,
    disable: general.flag(13, 4) ?? null,
    displayBuffer: lines.map((line) => line.text(2) ?? ''),
    lights: lights.map((light) => ({
      onTime: light.amount(2),
      offTime: light.amount(3),
      color: light.name(4, names.CONSOLE_LIGHT_COLOR),
      info: light.text(5),
    })),
  };
  return [
    {
      status,
      description: { numberOfDisplayLines: general.amount(11), numberOfDisplayChars: general.amount(12) },
    },
  ];
}

export function inputChannels(mib: Mib): SubunitOf<'inputChannels'>[] {
  return mib.table('43.14.1.1').map((row) => ({
    status: {
      id: row.id,
      states: row.states(8),
      isAcceptingJobs: row.flag(6) ?? null,
      interfaceId: row.amount(7),
      defaultJobControlLanguageId: row.amount(4),
      defaultPageDescriptionLanguageId: row.amount(5),
    },
    description: {
      type: row.name(2, names.INPUT_CHANNEL_TYPE) ?? 'Unknown',
      protocolVersion: row.text(3),
      auxInfo: row.text(9),
    },
  }));
}

export function interpreters(mib: Mib): SubunitOf<'interpreters'>[] {
  const addressabilityUnit = defaultMarker(mib)?.name(8, names.ADDRESSABILITY_UNIT);
  return mib.table('43.15.1.1').map((row) => {
    const family = row.name(2, names.INTERPRETER_LANGUAGE_FAMILY);
    return {
      status: {
        id: row.id,
        defaultOrientation: row.name(7, names.INTERPRETER_PAGE_ORIENTATION),
        addressabilityUnit,
        addressabilityBasis: row.basis(8),
        feedAddressability: row.amount(8),
        crossFeedAddressability: row.amount(9),
        defaultCharsetIn: CHARSETS[row.number(10) ?? 0],
        defaultCharsetOut: CHARSETS[row.number(11) ?? 0],
        isTwoWay: row.flag(12),
      },
      description: {
        languageFamily: family,
        languageSupported: family && [family],
        languageLevel: row.text(3),
        languageVersion: row.text(4),
        info: row.text(5),
        version: row.text(6),
      },
    };
  });
}

/** Some agents hold the address as text. */
function physicalAddress(bytes: Buffer | undefined): string | undefined {
  const text = bytes?.toString('latin1').replace(/[\0\s:.-]/g, '') ?? '';
  return (/^[\da-f]{12}$/i.test(text) ? text.toLowerCase() : bytes?.toString('hex'))?.replace(
    /..(?!$)/g,
    '$&:',
  );
}

export function interfaces(mib: Mib): SubunitOf<'interfaces'>[] {
  const uptime = mib.row('1', 0).amount(3);
  const extras = new Map(mib.plainTable('31.1.1.1').map((row) => [row.id, row]));
  const adminStates: Readonly<Record<number, 'Up' | 'Down' | 'Testing'>> = names.INTERFACE_ADMIN_STATE;
  return mib.plainTable('2.2.1').map((row) => {
    const [speed, changed, extra] = [row.amount(5), row.amount(9), extras.get(row.id)];
    const operState = row.name(8, names.INTERFACE_OPER_STATE) ?? 'Other';
    const age = changed && uptime !== undefined && uptime >= changed ? 10 * (uptime - changed) : undefined;
    return {
      status: {
        id: row.id,
        highSpeed: speed === undefined ? null : speed === SATURATED,
        adminState: adminStates[row.number(7) ?? 0] ?? null,
        operState: operState === 'Other' ? 'Unknown' : operState,
        lastChangeDate:
          age === undefined ? undefined : new Date(Date.now() - age).toISOString().replace(/\.\d+/, ''),
        physicalAddress: physicalAddress(row.bytes(6)),
        inOctets: row.amount(10),
        inUnicastPackets: row.amount(11),
        inDiscards: row.amount(13),
        inErrors: row.amount(14),
        inUnknownProtocols: row.amount(15),
        outOctets: row.amount(16),
        outUnicastPackets: row.amount(17),
        outDiscards: row.amount(19),
        outErrors: row.amount(20),
      },
      description: {
        type: row.amount(3) ?? null,
        info: row.text(2),
        name: extra?.text(1),
        maxPacketSize: row.amount(4),
        maxSpeed: speed === SATURATED ? extra?.amount(15) : speed,
      },
    };
  });
}
