export { type FeederOptions, ReapiFeeder, type SettledCode } from './feeder';
export { codeLedger } from './ledger';
export { CodePool, type PoolOptions } from './pool';
export type { OpenClaim } from './open-claims';
export type { CodeRecord, CodeState, Counts as CodeCounts, HistoryEntry } from './states';
export type { BatchReport } from './report';
export type { Verdict } from './verdicts';
export { CodeVerifier, type Judgement, type VerifierAlarm, type VerifierOptions } from './verify';
