"""What every layer needs: errors, limits, settings, folders, the visitor and wording."""
