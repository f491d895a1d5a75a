"""The tables and matrices of Génetay Johansen and Simula as data, their repairs, and the audit."""
