"""Draws documents as PDF, with ReportLab. It knows no plan."""
