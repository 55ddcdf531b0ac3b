"""The API reference: pages made from the OpenAPI schema."""
