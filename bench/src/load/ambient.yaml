services:
  visit: { synthetic: true, lifetime: scoped }
  database: { class: ./services.js#Database }
  transaction:
    class: ./services.js#Transaction
    lifetime: scoped
    ambient: true
    arguments: ['@database', '@visit']
    dispose: close
  audit: { class: ./services.js#Audit, arguments: [!service_closure '@transaction'] }
  controller: { class: ./services.js#Controller, public: true, lifetime: scoped, arguments: ['@transaction', '@audit'] }
