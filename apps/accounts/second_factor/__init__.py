"""A code from an authenticator app, or a recovery code, after the first step."""
