export type { SubunitState } from './model/enumerations';
export type { Extension as SubunitElement } from './model/layout';
export { readSubunitReferencesXml, readSubunitsXml } from './model/read';
export type { SubunitKind, SubunitOf, SubunitReference, Subunits } from './model/subunits';
export { writeSubunitReferencesXml, writeSubunitsXml } from './model/write';
export type { Alert as ConditionAlert, ConditionReport, ConditionState, Supply } from './report';
export type { WatchOptions } from './watch';
