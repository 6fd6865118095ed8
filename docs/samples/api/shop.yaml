openapi: 3.1.0
info: { title: Shop, version: "1" }
components:
  schemas:
    Order: { $ref: order.json }
