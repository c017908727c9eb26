scopes: [tenant]
services:
  account: { synthetic: true, lifetime: tenant }
  pool: { class: ./services.js#Pool, lifetime: tenant, arguments: ['@account'] }
  visit: { synthetic: true, lifetime: scoped }
  transaction:
    class: ./services.js#TenantTransaction
    lifetime: scoped
    arguments: ['@pool', '@visit']
    on_success: commit
    on_failure: rollback
    dispose: close
  controller:
    { class: ./services.js#TenantController, public: true, lifetime: scoped, arguments: ['@transaction', null] }
