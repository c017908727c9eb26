export type Lifetime = 'singleton' | 'scoped' | 'transient';
