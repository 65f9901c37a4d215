"""Works out design loads from the analysis, by the safety formats of the Model Code."""
