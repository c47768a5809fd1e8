/** The misconceptions that show in more than one of these kinds. Each kind says what they lead to there. */

export const SHARED_PHASES = {
  id: 'shared-phases',
  title: 'Treats the two phases as shared by all transactions',
  hint: "Each transaction has its own growing and shrinking phase. Does one's unlock limit what another may lock?",
};

export const UPGRADE_NOT_A_LOCK = {
  id: 'upgrade-not-a-lock',
  title: 'Does not count an upgrade as a lock',
  hint: 'Think about which phase an upgrade from S to X belongs to.',
};

export const TWO_PHASE_MEANS_STRICT = {
  id: 'two-phase-means-strict',
  title: 'Takes two-phase locking to be strict',
  hint: 'Plain and strict 2PL are not the same. When does each let a transaction release a lock?',
};

export const SERIALIZABLE_MEANS_2PL = {
  id: 'serializable-means-2pl',
  title: 'Takes conflict serializable to mean 2PL',
  hint: 'The precedence graph is not the whole test for 2PL. Ask when each transaction can reach its lock point.',
};
