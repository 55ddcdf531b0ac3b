"""Row-level security on PostgreSQL: a second wall, which holds for raw SQL too."""

from contextvars import ContextVar

# The value of the server's setting `rocof.scope`: an organisation's id, "*" for all of them, or "" for none.
database_scope: ContextVar[str] = ContextVar("database_scope", default="")
