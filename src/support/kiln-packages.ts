/** The package that holds only what production runs. */
export const RUNTIME_PACKAGE = 'kiln-di-runtime';

/** Whether this is the name of either of Kiln's packages, or of an entry of one. */
export function isKilnSpecifier(specifier: string | undefined): boolean {
  return /^kiln-di(?:-runtime)?(?:\/|$)/.test(specifier ?? '');
}

export const DECORATORS_SPECIFIERS = ['kiln-di/decorators', `${RUNTIME_PACKAGE}/decorators`];

export function isDecoratorsSpecifier(specifier: string | undefined): boolean {
  return DECORATORS_SPECIFIERS.includes(specifier ?? '');
}
